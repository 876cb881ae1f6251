/* What a recorded pair draws, and so where its centre and how large its amplitude are. */
#ifndef HOST_TRACK_SHAPE_H
#define HOST_TRACK_SHAPE_H

#include "sw/host/track/circle.h"
#include "sw/host/track/pair_source.h"

enum shape_kind {
    SHAPE_RING,
    SHAPE_TINY,    /* a ring so small beside its offset that it may be hum */
    SHAPE_RESTING, /* it moves too little to show its centre, which is taken to be 0,0 */
    SHAPE_NONE,    /* it moves, but on no ring, so its phase means nothing */
};

struct shape {
    enum shape_kind kind;
    uint64_t samples;
    struct circle circle; /* its amplitude is above 0 */
    struct pair usual;    /* the median pair */
    bool has_ellipse;
    bool is_flattened; /* by clipping at any level, or by strong harmonics */
    struct ring_shape ellipse;
};

/* After the finder has seen every sample. `centre` is the user's, or NULL. */
struct shape shape_of(struct circle_finder *finder, const struct pair *centre);

/* The same from a pass over the source. */
bool shape_find(struct shape *shape, const struct pair_source *source, const struct pair *centre,
                struct error *error);

/* Through warn_user(), for any kind but SHAPE_RING. `name` says whose pair it is. */
void shape_warn(const struct shape *shape, const char *name);

#endif
