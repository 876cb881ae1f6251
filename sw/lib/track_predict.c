/* The careful step's prediction, at a fixed order or a blend of orders. */
#include "track_order.h"

TRACK_APART void track_push(struct subnyq_tracker *tracker, uint32_t velocity) {
    push_velocity(tracker->difference, SUBNYQ_ORDER_MAX, velocity);
}

TRACK_COLD static void learn(struct subnyq_tracker *tracker, uint32_t velocity, unsigned known,
                             bool scored) {
    uint32_t *difference = tracker->difference;
    uint32_t *score = tracker->score;
    track_push(tracker, velocity);
    for (unsigned i = 1; scored && i <= AUTO_ORDERS; i++) {
        score[i] = next_score(score[i], difference[i]);
    }
    /* A difference that reaches back before the first sample counts as 0, and its order starts as
     * no better than the one below. */
    if (TRACK_RARELY(known <= SUBNYQ_ORDER_MAX)) {
        uint32_t size = size_of(difference[known]);
        score[known] = known > 2 && score[known - 1] > size ? score[known - 1] : size;
        for (unsigned i = known + 1; i <= SUBNYQ_ORDER_MAX; i++) {
            difference[i] = 0;
            score[i] = score[known];
        }
    }
}

/* Takes in the course's latest velocity. */
void track_learn(struct subnyq_tracker *tracker) {
    learn(tracker, velocity_of(&tracker->course, 0), tracker->known,
          tracker->config.order == SUBNYQ_ORDER_AUTO);
}

/* The calm run keeps only velocities. This works the differences and scores out from them. */
TRACK_COLD void track_recall(struct subnyq_tracker *tracker) {
    enum {
        SCORED = 4,
        REPLAYED = AUTO_ORDERS - 1 + SCORED
    };
    unsigned order = tracker->config.order;
    bool young = tracker->known < REPLAYED;
    for (unsigned i = 1; i <= AUTO_ORDERS; i++) {
        tracker->score[i] = 0;
    }
    for (unsigned back = young ? tracker->known : order ? order + 2 : REPLAYED; back-- > 0;) {
        learn(tracker, velocity_of(&tracker->course, back), young ? tracker->known - back : SETTLED,
              order == SUBNYQ_ORDER_AUTO && (young || back < SCORED));
    }
    tracker->stale = false;
}

/* The first three differences at the latest sample of a course. */
void track_differences(const struct subnyq_course *course, uint32_t *difference) {
    uint32_t before = velocity_of(course, 1);
    difference[1] = velocity_of(course, 0);
    difference[2] = difference[1] - before;
    difference[3] = difference[2] - before + velocity_of(course, 2);
}

/* Until the scores mean something, and while the speed is an alias, order 1 has no say. */
static uint32_t blended(const struct subnyq_tracker *tracker) {
    struct blend blend = {0, tracker->score[AUTO_ORDERS]};
    unsigned lowest = tracker->known < SETTLED || tracker->stage == STAGE_SEARCHING ? 2 : 1;
    for (unsigned order = AUTO_ORDERS - 1; order >= lowest; order--) {
        blend_in(&blend, tracker->difference[order], tracker->score[order]);
    }
    return blend.correction + (lowest == 2 ? tracker->difference[1] : 0);
}

/* A large residual has two readings, a period apart. This is how unlikely one of them is. */
TRACK_COLD static uint32_t strain(const struct subnyq_tracker *tracker, uint32_t predicted,
                                  uint32_t residual) {
    uint32_t acceleration = predicted + residual - tracker->difference[1];
    uint32_t second = size_of(acceleration);
    uint32_t third = size_of(acceleration - tracker->difference[2]);
    return size_of(residual) + (second < third ? second : third) / 2;
}

/* Returns the velocity that takes the phase on by `moved`, and gives the residual. */
TRACK_COLD uint32_t track_predict(const struct subnyq_tracker *tracker, uint32_t moved,
                                  uint32_t *residual) {
    unsigned order = tracker->config.order;
    uint32_t predicted = tracker->difference[1];
    if (order == SUBNYQ_ORDER_AUTO) {
        predicted = blended(tracker);
    } else if (order == 1) {
        predicted = tracker->cruise;
    }
    for (unsigned i = 2; i < order; i++) {
        predicted += tracker->difference[i];
    }
    uint32_t nearest = wrapped(moved - predicted);
    *residual = nearest;
    if (size_of(nearest) > DOUBTFUL_STEPS && order == SUBNYQ_ORDER_AUTO && tracker->known > 2) {
        uint32_t other = nearest + turn_against(nearest);
        if (strain(tracker, predicted, other) < strain(tracker, predicted, nearest)) {
            *residual = other;
        }
    }
    return predicted + *residual;
}
