/* Fits Heydemann's ellipse to ADC codes, a short step at a time:
 *
 *     cos = amplitude * cos(phase) + cos offset
 *     sin = amplitude * gain ratio * sin(phase + skew) + sin offset
 */
#ifndef SUBNYQ_ELLIPSE_H
#define SUBNYQ_ELLIPSE_H

#include "../subnyq.h"

enum {
    ELLIPSE_SECTORS = 16,
    ELLIPSE_SECTOR_DEPTH = 16, /* the most points in a sector */
    ELLIPSE_TERMS = 6,
};

enum calibration_value {
    SIN_OFFSET, /* millionths of full scale */
    COS_OFFSET,
    GAIN_RATIO, /* millionths */
    SKEW,       /* microdegrees */
    CALIBRATION_VALUES,
};

struct calibration {
    int32_t value[CALIBRATION_VALUES];
};

struct ellipse {
    struct calibration shape;
    int32_t amplitude;   /* millionths of full scale */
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

/* The sector must have room. */
void ellipse_add(struct sector_sums *sector, int16_t sin, int16_t cos);

/* Call until it is no longer busy, adding no more points. The points must lie all around the
 * ellipse, in 8 sectors or more. */
enum ellipse_progress ellipse_solve(struct ellipse_fit *fit, struct ellipse *ellipse);

#endif
