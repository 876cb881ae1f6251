#include "follower.h"

uint32_t follower_step(struct follower *follower, struct history *history, struct filter *filter,
                       uint32_t phase, bool second_opinion) {
    uint32_t predicted = 2 * history_at(history, 0) - history_at(history, 1);
    uint32_t residual = wrapped(phase - predicted);
    uint32_t position = predicted + residual;
    bool suits = !second_opinion && is_within(residual, follower->gate);
    /* A motion that has lately been beyond order 2 is likely to be so again. */
    for (uint32_t back = 0; suits && !follower->at_order_2 && back < SCORED_SAMPLES; back++) {
        suits = is_within(history_parabola(history, back).acceleration, follower->gate);
    }
    follower->at_order_2 = suits;
    if (!suits) {
        unsigned order = follower->order == 1 ? SUBNYQ_ORDER_AUTO : follower->order;
        order = !second_opinion ? order : order < 3 ? 3 : SUBNYQ_ORDER_AUTO;
        residual = predictor_unwrap(history, order, phase, &position);
    }
    history_push(history, position);
    follower->settled = follower_settle(filter, position, follower->settled);
    return residual;
}

uint32_t follower_reread(struct follower *follower, struct history *history, struct filter *filter,
                         uint32_t count) {
    uint32_t largest = 0;
    follower_begin(follower);
    history->clock -= count;
    filter->estimate = history_parabola(history, 0);
    while (count-- > 0) {
        uint32_t phase = history_at(history, UINT32_MAX);
        uint32_t residual = follower_step(follower, history, filter, phase, true);
        largest = greatest(largest, size_of(residual));
    }
    return largest;
}

bool follower_was_violent(const struct history *history, uint32_t count) {
    for (uint32_t back = 0; back < least(count, HISTORY_SAMPLES - 2); back++) {
        if (!is_within(history_parabola(history, back).acceleration, VIOLENT)) {
            return true;
        }
    }
    return false;
}

/* From the third on, a difference has so little weight that a small one adds only noise. At
 * order 2 a large one is a slip, which it would only help to hide. */
uint32_t follower_witness_error(const struct follower *follower, const struct history *history,
                                const struct witnesses *witnesses,
                                const struct subnyq_sample *sample) {
    uint32_t error = witness_error(witnesses, sample, history_parabola(history, 0));
    if (follower->order != 2 && !follower->at_order_2) {
        uint32_t difference[WITNESS_TERMS + 1];
        history_differences(history, WITNESS_TERMS, difference);
        for (unsigned n = 3; n <= WITNESS_TERMS; n++) {
            if (!is_within(difference[n], n == 3 ? PERIOD / 4 : PERIOD)) {
                error += scaled(difference[n], witnesses->plan.weight[n - 1][slot_of(sample)]);
            }
        }
    }
    return error;
}
