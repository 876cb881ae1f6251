/* Finds the whole periods that a brief fault of the signal has cost. The track is cut into legs of
 * a period or more. Where the signal has left its ring, the legs before and after tell the speed,
 * and the distance between them must fit that. */
#ifndef SUBNYQ_PACE_H
#define SUBNYQ_PACE_H

#include "../subnyq.h"

enum {
    PACE_POSTS = 8,
    PACE_LEG_SAMPLES = 6, /* at least */
};

struct pace_post {
    uint32_t position, sample;
};

/* Starts as all zeros. */
struct pace {
    uint32_t rough; /* a bit for each leg, from the present one back: the signal left its ring */
    uint32_t legs;  /* begun so far */
    uint32_t took;  /* samples, for the last whole leg */
    struct pace_post latest, posts[PACE_POSTS]; /* where they began */
};

static inline void pace_forget(struct pace *pace) {
    pace->rough = pace->legs = 0;
}

static inline void pace_note_rough(struct pace *pace) {
    pace->rough |= 1;
}

static inline bool pace_leg_is_over(const struct pace *pace, struct pace_post now) {
    const uint32_t period = SUBNYQ_STEPS_PER_PERIOD;
    return (now.position - pace->latest.position + period > 2 * period &&
            now.sample - pace->latest.sample >= PACE_LEG_SAMPLES) ||
           pace->legs == 0;
}

/* Whether the axis was under way a few legs' time ago. */
static inline bool pace_was_moving(const struct pace *pace, uint32_t sample) {
    return (sample - pace->latest.sample) / 8 < pace->took - pace->took / 4;
}

/* Whether it was, and the present leg is taking longer than the last. */
static inline bool pace_is_overdue(const struct pace *pace, uint32_t sample) {
    return sample - pace->latest.sample > pace->took + pace->took / 4 &&
           pace_was_moving(pace, sample);
}

/* Takes a trusted position. Returns false if periods have been lost or gained. */
bool pace_end_leg(struct pace *pace, struct pace_post now);

#endif
