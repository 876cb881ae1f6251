/* The arithmetic of orders, shared by the lively run and the careful step.
 *
 * difference[n] is the nth difference of the position, and also the error of order n. Its recent
 * size, score[n], therefore says how well that order does. */
#ifndef SUBNYQ_TRACK_ORDER_H
#define SUBNYQ_TRACK_ORDER_H

#include "track.h"

/* Beyond this residual, `auto` weighs the prediction's other neighbour too. */
enum {
    DOUBTFUL_STEPS = PERIOD * 3 / 10
};

TRACK_INLINE void push_velocity(uint32_t *difference, unsigned depth, uint32_t velocity) {
#pragma GCC unroll 8
    for (unsigned i = 1; i <= depth; i++) {
        uint32_t higher = velocity - difference[i];
        difference[i] = velocity;
        velocity = higher;
    }
}

TRACK_INLINE uint32_t next_score(uint32_t score, uint32_t difference) {
    return (score + size_of(difference)) / 2;
}

/* How much of a correction to keep, given the score without it and the best score with it. */
TRACK_INLINE uint32_t trusted_part(uint32_t correction, uint32_t without, uint32_t with) {
    uint32_t quarter = without / 4;
    uint32_t five_quarters = without + quarter;
    if (with < quarter) {
        return correction;
    }
    if (with >= five_quarters) {
        return 0;
    }
    return with >= five_quarters / 2 ? shifted(correction, 1) : correction - shifted(correction, 2);
}

/* `auto` predicts the velocity from the top order down, and cuts each order's correction back
 * unless it has been helping. */
struct blend {
    uint32_t correction, best_score;
};

TRACK_INLINE void blend_in(struct blend *blend, uint32_t difference, uint32_t score) {
    blend->correction = trusted_part(blend->correction + difference, score, blend->best_score);
    blend->best_score = score < blend->best_score ? score : blend->best_score;
}

/* The weight of a witness's term is small from the third on: it is left out where it could add
 * little but noise. */
TRACK_INLINE bool term_matters(unsigned term, uint32_t difference) {
    uint32_t least = term == 3 ? PERIOD / 4 : PERIOD;
    return term < 3 || difference + least >= 2 * least;
}

#endif
