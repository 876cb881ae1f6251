/* Fits an ellipse to points that lie roughly on a circle about the origin, a short step at a time.
 * The points count in ADC codes. */
#ifndef SUBNYQ_ELLIPSE_H
#define SUBNYQ_ELLIPSE_H

#include "circle_map.h"

enum {
    ELLIPSE_SECTORS = 16,
    ELLIPSE_SECTOR_DEPTH = 16, /* the most points in a sector */
    ELLIPSE_TERMS = 6,
};

struct ellipse {
    struct circle_map map;
    int32_t radius;      /* after the map, as a number of fixed.h */
    int32_t uncertainty; /* microradians of phase, judged by how far the points are from it */
};

/* Sums over the points of one sector. */
struct sector_sums {
    int32_t count, x, y, xx, yy, xy;
};

/* All zeros is an empty one. */
struct ellipse_fit {
    struct sector_sums sectors[ELLIPSE_SECTORS];
    int32_t normal[ELLIPSE_TERMS][ELLIPSE_TERMS];
    int32_t equations;
    int unit_bits;
    unsigned steps_done;
};

enum ellipse_progress {
    ELLIPSE_BUSY,
    ELLIPSE_FOUND,
    ELLIPSE_REFUSED,
};

/* The sector must have room, and the point must fit 16 bits. */
void ellipse_add(struct sector_sums *sector, int32_t y, int32_t x);

/* Call until it is no longer busy, adding no more points. The points must lie all around the
 * ellipse, in 8 sectors or more. */
enum ellipse_progress ellipse_solve(struct ellipse_fit *fit, struct ellipse *ellipse);

#endif
