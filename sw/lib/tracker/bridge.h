/* The other reading of an outlier: that it is a spike. A copy of the filter coasts over it, and the
 * bridge is crossed once samples land on that prediction again. */
#ifndef SUBNYQ_TRACKER_BRIDGE_H
#define SUBNYQ_TRACKER_BRIDGE_H

#include "steady.h"

struct bridge {
    enum {
        BRIDGE_CLOSED,
        BRIDGE_OPEN,
        BRIDGE_CROSSED
    } state;
    struct filter filter;
    uint32_t longest_spike;               /* in samples */
    uint32_t samples, outliers, landings; /* in all; the latest in a row; the latest in a row */
    uint32_t height;                      /* of the latest outlier */

    bool is_leap; /* no motion within the limits could make the first */
    uint32_t position[BRIDGE_SAMPLES];
};

/* How far the witness before the next sample lies from the prediction; 0 if it tells nothing. */
static inline uint32_t bridge_witness(const struct bridge *bridge,
                                      const struct witnesses *witnesses,
                                      const struct subnyq_sample *sample) {
    struct parabola course = parabola_next(bridge->filter.estimate);
    return (sample->word & witnesses->mask) && !witnesses->listening
               ? wrapped(witness_error(witnesses, sample, course))
               : 0;
}

/* Before an outlier, given the residual of the sample before it. */
static inline void bridge_open(struct bridge *bridge, const struct filter *filter,
                               const struct witnesses *witnesses,
                               const struct subnyq_sample *sample, uint32_t previous) {
    bridge->state = BRIDGE_OPEN;
    bridge->filter = *filter;
    bridge->samples = bridge->outliers = bridge->landings = 0;

    uint32_t warning = size_of(previous) + size_of(bridge_witness(bridge, witnesses, sample));
    uint32_t height = size_of(wrapped(sample->word - filter_prediction(filter)));

    bridge->is_leap = height > LEAP + ANNOUNCED * warning + size_of(filter->estimate.acceleration);
}

/* A witness must lie between the prediction and the outliers: one that does not has seen a move. */
static inline bool bridge_is_pulse(const struct bridge *bridge, uint32_t witness) {
    return is_within(witness - shifted(bridge->height, 1),
                     size_of(bridge->height) / 2 + PULSE_GATE);
}

/* Whether the sample after the first outlier lands, by a bend that is beyond order 2. At rates that
 * are short of cycles, the higher orders are then not asked. */
static inline bool bridge_has_no_rival(const struct bridge *bridge, const struct history *history,
                                       const struct witnesses *witnesses,
                                       const struct subnyq_sample *sample) {
    uint32_t straight_on = 2 * history_at(history, 0) - history_at(history, 1);
    return bridge->state == BRIDGE_OPEN && bridge->samples == 1 && bridge->filter.smoothing &&
           !is_within(wrapped(sample->word - straight_on), ORDER_2_GATE) &&
           is_within(wrapped(sample->word - filter_prediction(&bridge->filter)),
                     LANDING_GATE / 2) &&
           bridge_is_pulse(bridge, bridge_witness(bridge, witnesses, sample));
}

/* Takes a sample, from the outlier on. `rival` is its followed position, if that track holds. */
static inline void bridge_take(struct bridge *bridge, const struct witnesses *witnesses,
                               const struct subnyq_sample *sample, bool has_rival, uint32_t rival) {
    uint32_t witness = bridge_witness(bridge, witnesses, sample);
    uint32_t residual = wrapped(sample->word - filter_prediction(&bridge->filter));
    bool lands = is_within(residual, LANDING_GATE);
    bridge->height = lands ? bridge->height : residual;
    bridge->outliers = lands ? 0 : bridge->outliers + 1;
    bridge->landings = lands ? bridge->landings + 1 : 0;
    residual = lands ? residual : 0;
    bridge->position[bridge->samples++] = filter_prediction(&bridge->filter) + residual;
    filter_update(&bridge->filter, residual);
    bool is_pulse = bridge_is_pulse(bridge, witness);
    bool has_moved = !is_pulse && (has_rival || !bridge->filter.smoothing);
    bool is_too_long = has_rival && !bridge->is_leap ? !lands && bridge->samples > 1
                                                     : bridge->outliers > bridge->longest_spike;
    /* One landing will do if the count is the same either way, or if witnesses will confirm it. A
     * rival that holds must first be outvoted by one. */
    uint32_t witnessed = witnesses->mask & (has_rival ? sample->word : UINT32_MAX);
    bool is_plain = has_rival && !bridge->is_leap
                        ? bridge->filter.smoothing && bridge->position[bridge->samples - 1] == rival
                        : witnessed != 0 && witnesses->doubted != ALL_SLOTS;
    bridge->state = has_moved || is_too_long                        ? BRIDGE_CLOSED
                    : bridge->landings >= (is_plain ? 1 : LANDINGS) ? BRIDGE_CROSSED
                    : bridge->samples == BRIDGE_SAMPLES             ? BRIDGE_CLOSED
                                                                    : BRIDGE_OPEN;
}

#endif
