/* Joins the motion before a gap to the motion after it, from a parabola on each side. */
#ifndef HOST_TRACK_GAP_H
#define HOST_TRACK_GAP_H

#include "sw/host/track/reel.h"

/* Lengths are in periods, and times in samples. */
struct gap {
    uint64_t from, to; /* its first sample, and the one after its last */
    bool is_certain;   /* the count carries over */
    int64_t origin;    /* in steps; the lengths count from here */
    struct gap_side {
        double position, speed, acceleration;
        double noise, samples;
    } before, after; /* at `from` - 1, and at `to` */
};

/* Finds the gap that begins at `from` and lasts until `to` or longer. The positions before it must
 * be there. Returns false, with `from`, `to` and `before` set, if no smooth motion follows in view.
 */
bool gap_find(struct gap *gap, const struct reel *reel, uint64_t from, uint64_t to,
              const struct unwrap_options *options);

/* Gives positions to a gap that was found, or else goes on at the speed before it. */
void gap_fill(const struct gap *gap, bool was_found, struct reel *reel);

/* The longest that likelihood alone can bridge. */
uint64_t gap_longest(const struct unwrap_options *options);

#endif
