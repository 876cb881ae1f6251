/* Finds where a track looks like an axis at rest: where it keeps to whole periods a sample for far
 * longer than a speed that merely passes that value would. */
#ifndef HOST_TRACK_RESTS_H
#define HOST_TRACK_RESTS_H

#include "sw/host/track/unwrap_types.h"

enum {
    RESTS_KEPT = 256,
    REST_BANDS = 4,
    REST_RUNS = 16,
    REST_OPENING = 9
};

struct rest {
    uint64_t from, to;
    int64_t speed; /* of the track there, in whole periods a sample */
};

/* Read the first four; the rest is private. */
struct rests {
    size_t count;
    struct rest items[RESTS_KEPT]; /* the first that were found; in their order at the end */
    bool starts_from_rest;
    bool may_start_from_rest; /* the speed is 0 at the first sample, if only for an instant */

    uint64_t first;
    size_t opening_count;
    int64_t opening[REST_OPENING];
    /* The track is cut into runs, each as long as it stays in a band about a whole speed. */
    struct rest_band {
        uint64_t next, runs;
        int64_t line, slope, lowest, highest;
        uint64_t starts[REST_RUNS];
        int64_t speeds[REST_RUNS];
    } bands[REST_BANDS];
};

void rests_begin(struct rests *rests);

/* Takes the blocks in turn, from the one with the `first` sample that has a signal. */
void rests_add(struct rests *rests, const struct unwrapped *block, uint64_t first);

void rests_end(struct rests *rests, uint64_t samples);

#endif
