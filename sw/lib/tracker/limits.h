/* Holds the motion, but not its noise, to a highest speed and acceleration. */
#ifndef SUBNYQ_TRACKER_LIMITS_H
#define SUBNYQ_TRACKER_LIMITS_H

#include "history.h"
#include "sample_rate.h"
#include "tuning.h"

struct baseline {
    uint32_t longest_travel, largest_bend; /* first and second difference; 0 for no limit */
    struct parabola older, newer;          /* the track at its latest two checks */
    uint32_t points;                       /* so far, up to 2 */
};

struct limits {
    uint32_t stride;   /* samples from one check to the next; 0 without limits */
    uint32_t shortest; /* baseline, in samples */
    unsigned first;    /* baseline in use */
    uint32_t checks;
    uint32_t acceleration, noise;
    struct baseline baselines[LIMIT_BASELINES];
};

/* Both are in steps and seconds, or 0 for none. */
void limits_init(struct limits *limits, struct sample_rate rate, int64_t max_speed,
                 int64_t max_acceleration);

/* Leaves out the shortest baseline if it would take more than half of a sample's spare cycles.
 * Returns the cycles that are left; 0 stands for no bound. */
uint32_t limits_afford(struct limits *limits, uint32_t spare);

/* For a position that does not go on from the last. */
void limits_restart(struct limits *limits);

/* Takes the track at every `stride`th sample. */
bool limits_are_exceeded(struct limits *limits, const struct parabola *track);

#endif
