#include "sw/host/advice/calibration_limits.h"

#include <math.h>

#include "sw/host/cli/setting_text.h"

/* The advised limit leaves this much room for noise and drift. */
#define HEADROOM 1.05

static const struct bound {
    enum setting limit;
    double per_unit; /* of the setting's own, in one of `unit` */
    const char *unit;
    double step; /* to which the advice is rounded up, in `unit` */
} bounds[CALIBRATION_VALUES] = {
    [SIN_OFFSET] = {SETTING_MAX_OFFSET, MILLION / 100.0, "%", 1},
    [COS_OFFSET] = {SETTING_MAX_OFFSET, MILLION / 100.0, "%", 1},
    [GAIN_RATIO] = {SETTING_MAX_GAIN_RATIO, MILLION, "", 0.1},
    [SKEW] = {SETTING_MAX_SKEW, MILLION, "deg", 1},
};

/* The least limit that allows the value, in the setting's unit. */
static double size_of(const int32_t *measured, int index) {
    double value = measured[index];
    return index == GAIN_RATIO ? fmax(value, (double)MILLION * MILLION / value) : fabs(value);
}

/* One piece of advice must serve every value that shares the limit. */
static double need_of(const int32_t *measured, enum setting limit) {
    double need = 0;
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        need = bounds[i].limit == limit ? fmax(need, size_of(measured, i)) : need;
    }
    return need;
}

void calibration_limits_print(FILE *stream, const int32_t measured[CALIBRATION_VALUES],
                              const struct settings *settings) {
    for (int i = 0; i < CALIBRATION_VALUES && measured[GAIN_RATIO] > 0; i++) {
        const struct bound *bound = &bounds[i];
        const char *limit_name = setting_name(bound->limit);
        double limit = (double)settings->value[bound->limit];
        if (size_of(measured, i) <= limit) {
            continue;
        }
        fprintf(stream, "beyond a limit  %s measures %.4g%s, and %s is %g%s",
                setting_name((enum setting)(SETTING_SIN_OFFSET + i)), measured[i] / bound->per_unit,
                bound->unit, limit_name, limit / bound->per_unit, bound->unit);
        double need = need_of(measured, bound->limit) / bound->per_unit;
        double highest = (double)setting_highest(bound->limit) / bound->per_unit;
        if (need > highest) {
            fprintf(stream, "; it goes no higher than %g%s\n", highest, bound->unit);
        } else {
            fprintf(stream, "; %s=%g%s would allow it\n", limit_name,
                    fmin(ceil(need * HEADROOM / bound->step) * bound->step, highest), bound->unit);
        }
    }
}
