/* The comparator's edges move with its threshold and delay, so they only choose the period: a mark
 * is where the signal has a set phase, nearest to the middle of a pulse. */
#include "sw/firmware/realtime/pulses.h"

#include <stdlib.h>

#include "sw/firmware/realtime/position.h"
#include "sw/lib/signal/fixed.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    NARROWEST = PERIOD * 3 / 16,
    WIDEST = PERIOD * 7 / 4,
    FARTHEST_MIDDLE = PERIOD * 7 / 16, /* beyond this, the next period is about as near */
    SKEW_NS = 500, /* by which the comparator's delay may differ from that of the signals */
    TIMELY_STEPS_PER_NS = 18, /* 275,000 periods a second, or a quarter of one in 0.9 us */
    FAR = INT32_MAX / 2,
};

static int32_t sample_ns;
static uint16_t mark_phase;
static bool is_active_low, entered;
static int64_t entry;
static struct pulse_counts counts;

bool pulses_configure(const struct settings *settings) {
    const int64_t *value = settings->value;
    int32_t phase =
        fixed_multiply(fixed_divide((int32_t)value[SETTING_MARK_PHASE], 360 * MILLION), PERIOD);
    uint16_t new_phase = (uint16_t)((int32_t)value[SETTING_REVERSE] ? -phase : phase);
    bool low = (int32_t)value[SETTING_MARK_POLARITY] == POLARITY_LOW;
    bool changed = new_phase != mark_phase || low != is_active_low;
    mark_phase = new_phase;
    is_active_low = low;
    sample_ns = (int32_t)value[SETTING_PERIOD];
    return changed;
}

static enum pulse_kind end_pulse(const struct edge *edge, struct pulse *pulse) {
    int64_t back = position_minus(entry, edge->position);
    int32_t to_middle = (back == (int32_t)back ? (int32_t)back : FAR) / 2;
    pulse->to_mark = (int16_t)(mark_phase - edge->phase - to_middle);
    pulse->mark = position_plus(edge->position, to_middle + pulse->to_mark);
    pulse->doubt =
        abs(fixed_multiply(fixed_divide(SKEW_NS, sample_ns), (int32_t)edge->state->velocity));
    if (abs(to_middle) < NARROWEST / 2) {
        return PULSE_GLITCH;
    }
    if (abs(to_middle) > WIDEST / 2 || abs(pulse->to_mark) > FARTHEST_MIDDLE - pulse->doubt) {
        counts.bad_marks++;
        return abs(to_middle) > WIDEST / 2 ? PULSE_TOO_WIDE : PULSE_OFF_PHASE;
    }
    counts.marks++;
    return PULSE_MARK;
}

enum pulse_kind pulses_take(const struct edge *edge, bool is_placed, struct pulse *pulse) {
    bool enters = edge->rising != is_active_low;
    enum pulse_kind kind = is_placed && entered && !enters ? end_pulse(edge, pulse) : PULSE_NONE;
    entered = is_placed && enters;
    entry = edge->position;
    return kind;
}

void pulses_restart(void) {
    entered = false;
}

struct pulse_counts pulses_counts(void) {
    return counts;
}

uint16_t pulses_mark_phase(void) {
    return mark_phase;
}

bool pulses_are_timely(int32_t velocity) {
    return abs(velocity) < TIMELY_STEPS_PER_NS * sample_ns;
}
