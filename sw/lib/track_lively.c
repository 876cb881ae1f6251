/* The run for motion that is not calm, but holds no surprise either. It does what the careful step
 * would, with the differences and scores in registers, and hands that step all else. */
#include "track_order.h"

struct orders {
    uint32_t difference[AUTO_ORDERS + 1], score[AUTO_ORDERS + 1];
};

TRACK_INLINE void copy(uint32_t *to, const uint32_t *from) {
#pragma GCC unroll 8
    for (unsigned i = 1; i <= AUTO_ORDERS; i++) {
        to[i] = from[i];
    }
}

TRACK_INLINE uint32_t predict(const struct subnyq_tracker *tracker, const struct orders *orders,
                              unsigned order) {
    struct blend blend = {0, orders->score[AUTO_ORDERS]};
    if (order == SUBNYQ_ORDER_AUTO) {
#pragma GCC unroll 8
        for (unsigned i = AUTO_ORDERS - 1; i > 1; i--) {
            blend_in(&blend, orders->difference[i], orders->score[i]);
        }
        if (tracker->stage == STAGE_SEARCHING) {
            return blend.correction + orders->difference[1];
        }
        blend_in(&blend, orders->difference[1], orders->score[1]);
        return blend.correction;
    }
    uint32_t velocity = orders->difference[1];
#pragma GCC unroll 8
    for (unsigned i = 2; i < AUTO_ORDERS; i++) {
        if (i >= order) {
            break;
        }
        velocity += orders->difference[i];
    }
    return order == 1 ? tracker->cruise : velocity;
}

/* The size of the witness's error, were this velocity taken. */
TRACK_INLINE uint32_t witness_error(const struct subnyq_tracker *tracker,
                                    const struct orders *orders, uint32_t velocity,
                                    const struct subnyq_sample *sample) {
    const uint32_t *weight = &tracker->weight[0][slot_of(sample)];
    uint32_t error = sample->witness - sample->word;
    uint32_t difference = velocity;
#pragma GCC unroll 8
    for (unsigned term = 1; term <= AUTO_ORDERS; term++, weight += SUBNYQ_WITNESS_SLOTS) {
        if (term > 3 && term > tracker->terms) {
            break;
        }
        if (term_matters(term, difference)) {
            error += scaled(difference, *weight);
        }
        difference -= orders->difference[term];
    }
    return size_of(wrapped(error));
}

/* For a fixed order, a large residual is only a flag. */
TRACK_INLINE bool takes_margins(const struct subnyq_tracker *tracker) {
    return tracker->config.order != SUBNYQ_ORDER_AUTO && tracker->stage == STAGE_TRACKING;
}

const struct subnyq_sample *track_lively(struct subnyq_tracker *tracker,
                                         const struct subnyq_sample *first,
                                         const struct subnyq_sample *end) {
    struct subnyq_course *course = &tracker->course;
    const unsigned order = tracker->config.order;
    struct orders orders;
    copy(orders.difference, tracker->difference);
    copy(orders.score, tracker->score);
    uint32_t last = course->word;
    uint32_t travel = 0;
    uint32_t words = 0;
    uint32_t margin = 0;
    const struct subnyq_sample *sample = first;
    while (sample != end) {
        uint32_t word = sample->word;
        uint32_t predicted = predict(tracker, &orders, order);
        uint32_t residual = wrapped(word - last - predicted);
        uint32_t size = size_of(residual);
        uint32_t velocity = predicted + residual;
        uint32_t acceleration = velocity - orders.difference[1];
        if (TRACK_RARELY((size > tracker->lively_gate && !takes_margins(tracker)) ||
                         (word & tracker->stop_at) || outside(velocity, tracker->speeds) ||
                         outside(acceleration, tracker->accelerations))) {
            break;
        }
        if (word & SUBNYQ_SAMPLE_WITNESS) {
            uint32_t error = witness_error(tracker, &orders, velocity, sample);
            if (TRACK_RARELY(error > tracker->fine_tolerance || tracker->probation == 1 ||
                             is_uneasy(tracker, size, error))) {
                break;
            }
            tracker->probation -= tracker->probation != 0;
        }

        push_velocity(orders.difference, AUTO_ORDERS, velocity);
        if (order == SUBNYQ_ORDER_AUTO) {
#pragma GCC unroll 8
            for (unsigned i = 1; i <= AUTO_ORDERS; i++) {
                orders.score[i] = next_score(orders.score[i], orders.difference[i]);
            }
            tracker->roughness += size - tracker->roughness / ROUGHNESS_SAMPLES;
        }
        course->newest = (course->newest + 1) % HISTORY;
        course->velocity[course->newest] = velocity;
        tracker->state.residual = (int32_t)residual;
        travel += velocity;
        words |= word;
        last = word;
        sample++;
        note_calm(tracker, velocity, acceleration);
        if (TRACK_RARELY(size > MARGIN_STEPS)) {
            margin = SUBNYQ_MARGIN;
            end = sample;
        }
        if (TRACK_RARELY(tracker->calm_for == CALM_SAMPLES)) {
            tracker->roughness = 0;
            tracker->run = tracker->calm_run;
            end = sample;
        }
    }
    if (sample != first) {
        copy(tracker->difference, orders.difference);
        copy(tracker->score, orders.score);
        track_end_run(tracker, first, sample, travel, words);
        tracker->state.flags |= margin;
        tracker->seen |= margin;
    }
    return sample == end ? end : track_step(tracker, sample, end);
}
