/* Unwraps one sample of rough motion, from the history alone. */
#ifndef SUBNYQ_TRACKER_PREDICTOR_H
#define SUBNYQ_TRACKER_PREDICTOR_H

#include "history.h"
#include "paper.h"
#include "tuning.h"

enum {
    SCORED_SAMPLES = 4,
    PREDICTOR_SAMPLES = AUTO_ORDERS + SCORED_SAMPLES /* of the history that it reads */
};

/* Difference n is also the residual of order n. Its recent size, score[n], therefore says how well
 * that order does. Each sample weighs twice as much as the one before. */
static inline void score_orders(const struct history *history, uint32_t *difference,
                                uint32_t *score) {
    uint32_t row[PREDICTOR_SAMPLES];
    for (unsigned back = 0; back < PREDICTOR_SAMPLES; back++) {
        row[back] = history_at(history, back);
    }
    for (unsigned n = 1; n <= AUTO_ORDERS; n++) {
        for (unsigned back = 0; back < PREDICTOR_SAMPLES - n; back++) {
            row[back] -= row[back + 1];
        }
        difference[n] = row[0];
        score[n] = size_of(row[SCORED_SAMPLES - 1]);
        for (unsigned back = SCORED_SAMPLES - 1; back-- > 0;) {
            score[n] = score[n] / 2 + size_of(row[back]) / 2;
        }
    }
}

/* How much of a correction to keep, given the score without it and the best score with it. */
static inline uint32_t trusted_part(uint32_t correction, uint32_t without, uint32_t with) {
    uint32_t five_quarters = without + without / 4;
    return with < without / 4         ? correction
           : with < five_quarters / 2 ? correction - shifted(correction, 2)
           : with < five_quarters     ? shifted(correction, 1)
                                      : 0;
}

/* A large residual has two readings, a period apart. This is how unlikely one of them is. */
static inline uint32_t strain(const uint32_t *difference, uint32_t velocity, uint32_t residual) {
    uint32_t acceleration = velocity + residual - difference[1];
    return size_of(residual) +
           least(size_of(acceleration), size_of(acceleration - difference[2])) / 2;
}

/* Gives the next position, and returns its residual. `auto` goes from the top order down, and cuts
 * each order's correction back unless it has been helping. */
static inline uint32_t predictor_unwrap(const struct history *history, unsigned order,
                                        uint32_t phase, uint32_t *position) {
    uint32_t difference[SUBNYQ_ORDER_MAX + 1];
    if (order != SUBNYQ_ORDER_AUTO) {
        history_differences(history, order - 1, difference);
        paper_step(difference, order, phase);
        *position = difference[0];
        return difference[order];
    }
    uint32_t score[AUTO_ORDERS + 1];
    score_orders(history, difference, score);
    uint32_t velocity = 0;
    for (uint32_t n = AUTO_ORDERS - 1, best = score[AUTO_ORDERS]; n > 0; n--) {
        velocity = trusted_part(velocity + difference[n], score[n], best);
        best = least(best, score[n]);
    }
    uint32_t residual = wrapped(phase - history_at(history, 0) - velocity);
    uint32_t other = (int32_t)residual < 0 ? residual + PERIOD : residual - PERIOD;
    if (!is_within(residual, DOUBTFUL_RESIDUAL) &&
        strain(difference, velocity, other) < strain(difference, velocity, residual)) {
        residual = other;
    }
    *position = history_at(history, 0) + velocity + residual;
    return residual;
}

#endif
