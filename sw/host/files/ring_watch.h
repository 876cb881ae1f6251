/* Notices where a pair's ring lies off the origin. There its phase is bent, and once the ring no
 * longer encloses the origin, unwrapping stops counting although the axis moves. */
#ifndef HOST_FILES_RING_WATCH_H
#define HOST_FILES_RING_WATCH_H

#include "sw/host/track/circle.h"

enum {
    RING_WATCH_POINTS = 48
};

/* Starts as all zeros. */
struct ring_watch {
    bool is_off;                  /* somewhere, by half its radius or more */
    uint64_t first_off, last_off; /* samples, to within a turn */
    double worst;                 /* the centre's distance from the origin, in radii */

    uint64_t samples, taken;
    struct pair points[RING_WATCH_POINTS];
    uint64_t sample_of[RING_WATCH_POINTS];
};

/* `pair` is as capture_read() gives it. */
void ring_watch_add(struct ring_watch *watch, struct pair pair);

#endif
