/* The latest stretch of the figure that the ADC's pairs draw. A pair is kept only if it lies a step
 * away from the last that was kept, so a rest does not wipe the figure out. */
#ifndef HOST_WIRING_TRAIL_H
#define HOST_WIRING_TRAIL_H

#include <stddef.h>
#include <stdint.h>

enum {
    TRAIL_POINTS = 2048
};

/* In parts of the ADC's full scale, from -1 to 1. */
struct point {
    double sin, cos;
};

/* Starts as all zeros. The first `count` points are in use, in no particular order. */
struct trail {
    size_t count, newest;
    struct point points[TRAIL_POINTS];
};

struct point point_of_codes(int16_t sin, int16_t cos);

void trail_add(struct trail *trail, struct point point);

/* The corners of what a trail spans, without the outermost hundredth on each side. */
struct extent {
    struct point lowest, highest;
};

struct extent trail_extent(const struct trail *trail);

/* A part in whole percent, for printing: never minus zero. */
long percent(double part);

/* Sorts `values`, and gives the one that so large a part of them lie below; 0 if there are none. */
double quantile(double *values, size_t count, double part);

#endif
