/* Steady motion, which is nearly all motion. An alpha-beta-gamma filter predicts it, and coasts
 * over outliers. The filter only chooses the whole periods: positions are the measured ones.
 *
 * Its gains are 1, 1 and 1/2; or with smoothing 1/2, 1/4 and 1/32, so that a spike that passes the
 * gate cannot throw the next prediction out of it. */
#ifndef SUBNYQ_TRACKER_STEADY_H
#define SUBNYQ_TRACKER_STEADY_H

#include "witness.h"

struct filter {
    struct parabola estimate; /* at the latest sample */
    unsigned smoothing;       /* 0 or 1 */
    uint32_t gate;
};

/* The latest spike, by sample number. */
struct spikes {
    uint32_t latest_at, height;
    uint32_t memory; /* for so many samples after it, more are expected */
};

IN_LINE uint32_t filter_prediction(const struct filter *filter) {
    return parabola_after(filter->estimate, 1).position;
}

/* Goes on to the next sample, which lies `residual` from the prediction. */
IN_LINE void filter_update(struct filter *filter, uint32_t residual) {
    filter->estimate = parabola_after(filter->estimate, 1);
    residual = shifted(residual, filter->smoothing);
    filter->estimate.position += residual;
    residual = shifted(residual, filter->smoothing);
    filter->estimate.velocity += residual;
    filter->estimate.acceleration += shifted(residual, 2 * filter->smoothing + 1);
}

/* Where spikes are about, takes the sample after `clock` for one more, if it stands alone and the
 * previous residual did not announce it. */
static inline bool spikes_take(struct spikes *spikes, uint32_t clock, uint32_t word,
                               uint32_t height, uint32_t previous) {
    if (clock - spikes->latest_at - LANDINGS + 1 >= spikes->memory ||
        (!(word & NO_PHASE) && size_of(height) < ANNOUNCED * size_of(previous))) {
        return false;
    }
    spikes->latest_at = clock + 1;
    spikes->height = word & NO_PHASE ? PERIOD : height;
    return true;
}

/* Takes samples within the gate of the prediction, where every order would count alike, and coasts
 * over those that spikes_take() allows. run->residual must come in as the previous sample's. */
IN_LINE void steady_run(struct run *run, struct history *history, struct filter *shared_filter,
                        struct spikes *spikes, struct witnesses *witnesses) {
    const uint32_t witnessed = witnesses->mask;
    struct filter filter = *shared_filter;
    uint32_t clock = history->clock;
    do {
        uint32_t word = run->next->word;
        uint32_t position = filter_prediction(&filter);
        uint32_t raised = ((word - position + filter.gate) & PHASE_MASK) | (word & NO_PHASE);
        uint32_t residual = raised - filter.gate;
        if (RARELY(raised > 2 * filter.gate)) {
            if (!spikes_take(spikes, clock, word, wrapped(residual), run->residual)) {
                break;
            }
            position += word & NO_PHASE ? 0 : spikes->height;
            run->words |= RUN_COASTED;
            residual = 0;
        }
        filter_update(&filter, residual);
        history->position[++clock % HISTORY_SAMPLES] = position + residual;
        run_take(run, word, residual, witnesses, witnessed, &witnesses->plan.tolerance,
                 filter.estimate, clock);
    } while (run->next != run->end);
    history->clock = clock;
    shared_filter->estimate = filter.estimate;
}

#endif
