/* Where witnesses lie, and which speed eight of them spell. */
#ifndef SUBNYQ_TRACKER_WITNESS_PLAN_H
#define SUBNYQ_TRACKER_WITNESS_PLAN_H

#include "steps.h"

enum {
    WITNESS_TERMS = 6
};

struct witness_plan {
    uint32_t tolerance, rough_tolerance;
    /* A witness lies behind the next sample by the sum of difference n times weight[n - 1]. */
    uint32_t weight[WITNESS_TERMS][SUBNYQ_WITNESS_SLOTS];
    uint32_t period_ticks;
    unsigned first_rung;
};

/* The latest witness of each slot: how far it was from the track, and at which sample. */
struct witness_errors {
    uint32_t error[SUBNYQ_WITNESS_SLOTS], clock[SUBNYQ_WITNESS_SLOTS];
};

/* The whole periods that the track lacks in its latest velocity, and in its acceleration. */
struct alias {
    bool is_found;
    int32_t speed, acceleration;
    unsigned tries; /* that the search took */
};

bool witness_plan_is_valid(const struct subnyq_config *config);
void witness_plan_init(struct witness_plan *plan, const struct subnyq_config *config);
struct alias witness_plan_find_alias(const struct witness_plan *plan,
                                     const struct witness_errors *errors, uint32_t clock,
                                     uint32_t limit);

#endif
