#include "sw/host/commands/sim_origin.h"

#include <math.h>

#include "sw/lib/subnyq.h"

bool sim_origin_may_move(const struct settings *settings) {
    return settings->value[SETTING_CODED_MARKS] || settings->value[SETTING_AUTO_HOME];
}

/* The first fixed mark of the encoder's own scale, so that a misread scale shows as an error. */
static double start_of_scale(const struct sim_setup *setup) {
    const struct encoder *encoder = &setup->input.encoder;
    const int64_t *value = setup->settings.value;
    double mark_phase = (double)value[SETTING_MARK_PHASE] / 360e6;
    double start = encoder->mark + remainder(mark_phase - encoder->phase - encoder->mark, 1);
    return value[SETTING_REVERSE] ? -start : start;
}

double sim_origin_after(const struct sim_setup *setup, const struct streamed_row *row,
                        bool was_lost, double origin, double truth) {
    const struct encoder *encoder = &setup->input.encoder;
    const double claimed = truth - (double)row->row.position / SUBNYQ_STEPS_PER_PERIOD;
    if (encoder->mark_increment != 0 && setup->settings.value[SETTING_CODED_MARKS]) {
        double start = start_of_scale(setup), turn = encoder->mark_spacing;
        return start + (turn > 0 ? turn * rint((claimed - start) / turn) : 0);
    }
    return was_lost ? claimed : origin - (double)row->jump / SUBNYQ_STEPS_PER_PERIOD;
}
