/* Holds the motion, but not its noise, to a highest speed and acceleration. */
#ifndef SUBNYQ_TRACKER_LIMITS_H
#define SUBNYQ_TRACKER_LIMITS_H

#include "sample_rate.h"
#include "tuning.h"

enum {
    LIMIT_NEIGHBOURS = 3 /* the positions that a state holds */
};

struct baseline {
    uint64_t longest_travel, largest_bend; /* first and second difference; 0 for no limit */
    uint64_t position[LIMIT_NEIGHBOURS], travel[LIMIT_NEIGHBOURS];
    uint32_t points; /* so far, up to 2 */
};

struct limits {
    uint32_t stride; /* samples from one check to the next; 0 without limits */
    uint32_t checks;
    uint32_t acceleration, noise;
    struct baseline baselines[LIMIT_BASELINES];
};

/* Both are in steps and seconds, or 0 for none. */
void limits_init(struct limits *limits, struct sample_rate rate, int64_t max_speed,
                 int64_t max_acceleration);

/* For a position that does not go on from the last. */
void limits_restart(struct limits *limits);

/* Takes the state at every `stride`th sample. */
bool limits_are_exceeded(struct limits *limits, const struct subnyq_state *state);

#endif
