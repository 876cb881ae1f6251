/* Predicts the next velocity from the differences of the position, at a fixed order or a blend.
 *
 * The error of order n is the nth difference, so its recent size, score[n], says how well that
 * order does. */
#include "track.h"

/* Until the scores mean something, and while the speed is an alias, order 1 has no say. */
enum {
    YOUNG = 8
};

TRACK_APART static void push(uint32_t *difference, uint32_t velocity) {
#pragma GCC unroll 8
    for (unsigned i = 1; i <= SUBNYQ_ORDER_MAX; i++) {
        uint32_t higher = velocity - difference[i];
        difference[i] = velocity;
        velocity = higher;
    }
}

TRACK_APART static void rescore(struct subnyq_tracker *tracker) {
#pragma GCC unroll 8
    for (unsigned i = 1; i <= AUTO_ORDERS; i++) {
        tracker->score[i] = (tracker->score[i] + size_of(tracker->difference[i])) / 2;
    }
}

/* The first three differences at the latest sample of a course. */
void track_differences(const struct subnyq_course *course, uint32_t *difference) {
    uint32_t before = velocity_of(course, 1);
    difference[1] = velocity_of(course, 0);
    difference[2] = difference[1] - before;
    difference[3] = difference[2] - before + velocity_of(course, 2);
}

/* The calm run keeps only velocities. This works the differences and scores out from them. */
TRACK_COLD void track_recall(struct subnyq_tracker *tracker) {
    enum {
        SCORED = 4
    };
    for (unsigned i = 1; i <= AUTO_ORDERS; i++) {
        tracker->score[i] = 0;
    }
    for (unsigned back = AUTO_ORDERS - 1 + SCORED; back-- > 0;) {
        push(tracker->difference, velocity_of(&tracker->course, back));
        if (back < SCORED) {
            rescore(tracker);
        }
    }
    tracker->stale = false;
}

/* Takes in the course's latest velocity. A difference that reaches back before the first sample
 * counts as 0, and its order as no better than the one below. */
void track_learn(struct subnyq_tracker *tracker) {
    push(tracker->difference, velocity_of(&tracker->course, 0));
    if (tracker->config.order == SUBNYQ_ORDER_AUTO) {
        rescore(tracker);
    }
    if (TRACK_RARELY(tracker->known <= SUBNYQ_ORDER_MAX)) {
        unsigned highest = tracker->known;
        tracker->score[highest] = size_of(tracker->difference[highest]);
        for (unsigned i = highest + 1; i <= SUBNYQ_ORDER_MAX; i++) {
            tracker->difference[i] = 0;
            tracker->score[i] = tracker->score[highest];
        }
    }
}

/* How much of a correction to keep, given the score without it and the best score with it. */
TRACK_INLINE uint32_t trusted_part(uint32_t correction, uint32_t without, uint32_t with) {
    uint32_t quarter = without / 4;
    uint32_t five_quarters = without + quarter;
    if (with >= five_quarters) {
        return 0;
    }
    if (with >= five_quarters / 2) {
        return shifted(correction, 1);
    }
    return with >= quarter ? correction - shifted(correction, 2) : correction;
}

/* From the top down, each order's correction is cut back unless it has been helping. */
static uint32_t blend(const struct subnyq_tracker *tracker) {
    uint32_t correction = 0;
    uint32_t best = tracker->score[AUTO_ORDERS];
#pragma GCC unroll 8
    for (unsigned order = AUTO_ORDERS - 1; order > 1; order--) {
        uint32_t score = tracker->score[order];
        correction = trusted_part(correction + tracker->difference[order], score, best);
        best = score < best ? score : best;
    }
    correction += tracker->difference[1];
    if (tracker->known < YOUNG || tracker->stage == STAGE_SEARCHING) {
        return correction;
    }
    return trusted_part(correction, tracker->score[1], best);
}

/* A large residual has two readings, a period apart. This is how unlikely one of them is. */
static uint32_t strain(const struct subnyq_tracker *tracker, uint32_t predicted,
                       uint32_t residual) {
    uint32_t acceleration = predicted + residual - tracker->difference[1];
    uint32_t second = size_of(acceleration);
    uint32_t third = size_of(acceleration - tracker->difference[2]);
    return size_of(residual) + (second < third ? second : third) / 2;
}

/* Returns the velocity that takes the phase on by `moved`, and gives the residual. */
uint32_t track_predict(const struct subnyq_tracker *tracker, uint32_t moved, uint32_t *residual) {
    unsigned order = tracker->config.order;
    uint32_t predicted = tracker->difference[1];
    if (order == SUBNYQ_ORDER_AUTO) {
        predicted = blend(tracker);
    } else if (order == 1 && tracker->stage == STAGE_TRACKING) {
        predicted = tracker->cruise;
    }
    for (unsigned i = 2; i < order; i++) {
        predicted += tracker->difference[i];
    }
    uint32_t nearest = wrapped(moved - predicted);
    *residual = nearest;
    if (TRACK_RARELY(size_of(nearest) > PERIOD * 3 / 10) && order == SUBNYQ_ORDER_AUTO &&
        tracker->known >= YOUNG) {
        uint32_t other = nearest + turn_against(nearest);
        if (strain(tracker, predicted, other) < strain(tracker, predicted, nearest)) {
            *residual = other;
        }
    }
    return predicted + *residual;
}
