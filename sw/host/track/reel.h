/* The part of a recording that is in view: phases ahead, and positions behind. */
#ifndef HOST_TRACK_REEL_H
#define HOST_TRACK_REEL_H

#include <math.h>

#include "sw/host/track/unwrap_types.h"

enum {
    REEL_SAMPLES = UNWRAP_LAG,
    REEL_AHEAD = REEL_SAMPLES / 2, /* phases that are always there, but for the recording's end */
    REEL_BEHIND = 1024,            /* positions likewise, but for its start */
    STEPS = SUBNYQ_STEPS_PER_PERIOD,
    WORD_MISSING = SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD,
    WORD_BAD = WORD_MISSING | UNWRAP_SUSPECT,
    UNMEASURED = SUBNYQ_UNSURE | SUBNYQ_BRIDGED, /* the flags of a position that is a guess */
    /* A third difference within this is calm. Then no two of the orders 2 to 4 can both keep their
     * margin and disagree. */
    CALM = STEPS / 10,
};

/* Index with slot(). Positions are final up to, but not including, `done`. */
struct reel {
    uint64_t first; /* the first sample with a signal; a few positions before it are valid too */
    uint64_t done, filled;
    bool has_ended; /* `filled` is the length of the recording */
    uint32_t words[REEL_SAMPLES];
    int64_t positions[REEL_SAMPLES];
    uint16_t flags[REEL_SAMPLES];
};

static inline size_t slot(uint64_t sample) {
    return sample % REEL_SAMPLES;
}

/* Of all positions that have the word's phase, the one nearest to `guess`. */
static inline int64_t nearest_to(int64_t guess, uint32_t word) {
    return guess + (int16_t)(word - (uint32_t)guess);
}

static inline double in_periods(int64_t steps) {
    return (double)steps / STEPS;
}

static inline int64_t in_steps(double periods) {
    return (int64_t)(periods * STEPS + copysign(0.5, periods));
}

#endif
