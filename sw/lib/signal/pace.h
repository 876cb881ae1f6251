/* Finds the whole periods that a brief fault of the signal has cost. The track is cut into legs of
 * a period or more. Where the signal has left its ring, the legs before and after tell the speed,
 * and the distance between them must fit that. */
#ifndef SUBNYQ_PACE_H
#define SUBNYQ_PACE_H

#include "../subnyq.h"

enum {
    PACE_POSTS = 8,
    PACE_LEG_SAMPLES = 6, /* at least */
    PACE_MOST_ROUGH_LEGS = 3,
};

struct pace_post {
    uint32_t position, sample;
};

/* Starts as all zeros. */
struct pace {
    uint32_t rough;   /* a bit for each leg, from the present one back: the signal left its ring */
    uint32_t stalled; /* likewise: it has swung for periods, and the phase made no turn */
    uint32_t legs;    /* begun so far */
    uint32_t took;    /* samples, for the last whole leg */
    struct pace_post latest, posts[PACE_POSTS]; /* where they began */
};

static inline void pace_forget(struct pace *pace) {
    pace->rough = pace->stalled = pace->legs = 0;
}

static inline void pace_note_rough(struct pace *pace) {
    pace->rough |= 1;
}

/* For a caller that cannot examine every sample, and so may not see a long fault for what it is. */
static inline void pace_note_stalled(struct pace *pace) {
    pace->stalled |= 1;
}

/* Whether the pace across a rough leg is still to be checked. */
static inline bool pace_is_rough(const struct pace *pace) {
    return pace->rough % (1 << PACE_MOST_ROUGH_LEGS) != 0;
}

/* Whether the axis was under way a few legs' time ago. */
bool pace_was_moving(const struct pace *pace, uint32_t sample);

/* Whether the present leg is taking longer than the last. */
bool pace_is_behind(const struct pace *pace, uint32_t sample);

/* Private. */
bool pace_end_leg(struct pace *pace, struct pace_post now);

/* Takes the track up to the sample with this number. Returns false if a fault that is over has cost
 * or added periods. */
static inline bool pace_follow(struct pace *pace, uint32_t sample,
                               const struct subnyq_state *track) {
    const uint32_t period = SUBNYQ_STEPS_PER_PERIOD;
    const struct pace_post now = {(uint32_t)track->position, sample};
    const bool is_over = (now.position - pace->latest.position + period > 2 * period &&
                          sample - pace->latest.sample >= PACE_LEG_SAMPLES) ||
                         pace->legs == 0;
    return !is_over || track->flags & (SUBNYQ_UNSURE | SUBNYQ_LOST | SUBNYQ_BRIDGED) ||
           pace_end_leg(pace, now);
}

#endif
