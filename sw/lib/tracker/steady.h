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
    unsigned dim_shift; /* DIM_SHIFT, or 16 to ignore magnitudes */
    uint32_t dim_below; /* a magnitude, by that of the latest sample that passed it; or 0 */
};

/* The latest spike, by sample number. */
struct spikes {
    uint32_t latest_at, height; /* of its last sample; PERIOD for one without a phase */
    uint8_t length;             /* in samples */
    bool are_presumed;          /* they are always expected, and may last MOST_OUTLIERS samples */
    uint32_t spacing; /* the fewest samples from one to the next that the loop has time for */
    uint32_t memory;  /* for so many samples after it, more are expected */
};

static inline void filter_smooth(struct filter *filter, bool smooths) {
    filter->smoothing = smooths;
    filter->gate = smooths ? STEADY_GATE : UNSMOOTHED_GATE;
}

IN_LINE uint32_t filter_prediction(const struct filter *filter) {
    return parabola_next(filter->estimate).position;
}

/* Whether a sample is far from the prediction in phase, and from the last one in magnitude. */
static inline bool filter_leaves_ring(const struct filter *filter,
                                      const struct subnyq_sample *sample) {
    uint32_t last = filter->dim_below << DIM_SHIFT;
    return last != 0 && !is_within(sample->magnitude - last, last / RING_UNEVENNESS) &&
           !is_within(wrapped(sample->word - filter_prediction(filter)), STEADY_GATE);
}

IN_LINE void filter_correct(struct filter *filter, uint32_t residual) {
    residual = shifted(residual, filter->smoothing);
    filter->estimate.position += residual;
    residual = shifted(residual, filter->smoothing);
    filter->estimate.velocity += residual;
    filter->estimate.acceleration += shifted(residual, 2 * filter->smoothing + 1);
}

/* Goes on to the next sample, which lies `residual` from the prediction. */
IN_LINE void filter_update(struct filter *filter, uint32_t residual) {
    filter->estimate = parabola_next(filter->estimate);
    filter_correct(filter, residual);
}

IN_LINE bool spikes_may_go_on(const struct spikes *spikes) {
    return spikes->are_presumed && spikes->length < MOST_OUTLIERS;
}

/* Where spikes are about, takes the sample with this number for one more, if the previous residual
 * did not announce it. If it goes on, it must not grow as motion would. */
static inline bool spikes_take(struct spikes *spikes, uint32_t clock, uint32_t word,
                               uint32_t height, uint32_t previous) {
    uint32_t since = clock - spikes->latest_at;
    if (since == 1) {
        if (!spikes_may_go_on(spikes) || word & NO_PHASE || spikes->height == PERIOD ||
            !is_within(wrapped(height - spikes->height), LANDING_GATE)) {
            return false;
        }
        spikes->length++;
    } else if (since < spikes->spacing || (since > spikes->memory && !spikes->are_presumed) ||
               (!(word & NO_PHASE) && size_of(height) < ANNOUNCED * size_of(previous))) {
        return false;
    } else {
        spikes->length = 1;
        spikes->height = word & NO_PHASE ? PERIOD : height;
    }
    spikes->latest_at = clock;
    return true;
}

/* After a gap, a stretch that began on a spike would have to begin again. */
static inline bool spikes_pass_over(struct spikes *spikes, uint32_t height) {
    bool passes = spikes_may_go_on(spikes) && !is_within(height, STEADY_GATE);
    spikes->length = (uint8_t)(spikes->length + passes);
    return passes;
}

/* Takes samples within the gate of the prediction, where every order would count alike, and coasts
 * over those that spikes_take() allows. run->residual must come in as the previous sample's.
 * Returns whether it took all, with no verdict. */
IN_LINE bool steady_run(struct run *run, struct history *history, struct filter *shared_filter,
                        struct spikes *spikes, struct witnesses *witnesses) {
    struct filter filter = *shared_filter;
    const uint32_t witnessed = witnesses->mask;
    size_t place = history->clock * sizeof(uint32_t); /* in bytes, which spares a slow shift */
    bool goes_on = true;
    history->clock += run_left(run);
    filter.estimate.position -=
        filter.gate; /* to the gate's lower edge, which spares an addition */
    do {
        const uint32_t word = run->next->word;
        filter.estimate = parabola_next(filter.estimate);
        SETTLE_HERE(filter.estimate.position);
        uint32_t magnitude = run->next->magnitude;
        SETTLE_HERE(magnitude);
        const uint32_t edge = filter.estimate.position;
        uint32_t raised = ((word - edge) & PHASE_MASK) | (word & NO_PHASE);
        uint32_t position = edge + raised;
        if (RARELY(raised > 2 * filter.gate) || RARELY(magnitude < filter.dim_below)) {
            if (!spikes_take(spikes, history->clock - run_left(run) + 1,
                             magnitude < filter.dim_below ? NO_PHASE : word,
                             wrapped(raised - filter.gate), run->residual)) {
                filter.estimate = parabola_before(filter.estimate);
                goes_on = false;
                break;
            }
            /* A lone one is kept, in case it turns out to be motion. A join can ignore only one. */
            position = edge + filter.gate +
                       (spikes->height != PERIOD && spikes->length == 1 ? spikes->height : 0);
            run->words |= RUN_COASTED;
            witnesses->spiked_at = spikes->are_presumed ? spikes->latest_at : witnesses->spiked_at;
            raised = filter.gate;
        } else {
            filter.dim_below = magnitude >> filter.dim_shift;
        }
        run->next++;
        SETTLE_HERE(run->next);
        filter_correct(&filter, raised - filter.gate);
        place = (place + sizeof(uint32_t)) % sizeof history->position;
        *(uint32_t *)(void *)((char *)history->position + place) = position;
        struct parabola track = filter.estimate;
        track.position += filter.gate;
        goes_on = run_take(run, word, raised - filter.gate, witnesses, witnessed,
                           &witnesses->plan.tolerance, track, history);
    } while (goes_on && run->next != run->end);
    if (RARELY(!goes_on)) {
        history->clock -= run_left(run);
    }
    filter.estimate.position += filter.gate;
    shared_filter->estimate = filter.estimate;
    shared_filter->dim_below = filter.dim_below;
    return goes_on;
}

#endif
