/* A recorded sin/cos pair, in any unit, which can be read again and again. */
#ifndef HOST_TRACK_PAIR_SOURCE_H
#define HOST_TRACK_PAIR_SOURCE_H

#include <stddef.h>

#include "sw/client/error.h"

struct pair_source {
    void *self;
    /* `*count` is less than `capacity` only at the end. A value that is not finite is a dropout. */
    bool (*read)(void *self, double *sines, double *cosines, size_t capacity, size_t *count,
                 struct error *error);
    void (*rewind)(void *self); /* comes before each pass */
};

#endif
