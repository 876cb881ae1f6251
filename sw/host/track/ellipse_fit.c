/* Seen through a shape that is nearly right, the points satisfy
 *
 *     x^2 + y^2 = e + c x + d y + a (x^2 - y^2) + b 2xy
 *
 * Least squares finds the five factors, and they give a better shape. */
#include "sw/host/track/ellipse_fit.h"

#include <math.h>

/* The rms of the radii, as a part of them. Noise at rest has 0.5. */
static const double MOST_SCATTER = 0.12;
/* A whole turn gives 0.5; and half of one, 0.01. */
static const double LEAST_PIVOT = 0.004;
/* Of the phase, in radians, from less than most of a turn. A short, noisy arc of a circle passes
 * for half of a thin ellipse. */
static const double MOST_UNCERTAINTY = 0.05;
/* Hum bends an arc too, so an arc's ellipse must fit so many times better than its circle. */
static const double ARC_BENEFIT = 3;
/* Beyond these, the two channels are one signal, or one of them is dead. */
static const double MOST_CROSS = 12, MOST_RATIO = 30;

enum {
    TERMS = 5,
    SECTORS = 32,
    MOST_OF_A_TURN = 23 /* sectors */
};

/* The sectors are uneven, but alike in each quadrant. */
static int sector_of(struct pair point) {
    const double along = fabs(point.sin) / (fabs(point.sin) + fabs(point.cos) + 1e-300);
    const int within = along < 1 ? (int)(along * SECTORS / 4) : SECTORS / 4 - 1;
    return 4 * within + 2 * (point.sin < 0) + (point.cos < 0);
}

/* Gauss, on the upper triangle. Leaves the misfit in the last place, and returns the least pivot.
 */
static double solve(double normal[][TERMS + 1], double factors[TERMS]) {
    double least = 1;
    for (int pivot = 0; pivot < TERMS; pivot++) {
        if (!(normal[pivot][pivot] > 1e-12)) {
            return 0;
        }
        least = fmin(least, normal[pivot][pivot]);
        for (int i = pivot + 1; i <= TERMS; i++) {
            for (int j = i; j <= TERMS; j++) {
                normal[i][j] -= normal[pivot][i] * normal[pivot][j] / normal[pivot][pivot];
            }
        }
    }
    for (int i = TERMS - 1; i >= 0; i--) {
        factors[i] = normal[i][TERMS];
        for (int j = i + 1; j < TERMS; j++) {
            factors[i] -= normal[i][j] * factors[j];
        }
        factors[i] /= normal[i][i];
    }
    return least;
}

/* Makes the conic that was found through `shape` a part of it. */
static bool take_conic(struct ring_shape *shape, const double factors[TERMS]) {
    const double e = factors[0], c = factors[1] / 2, d = factors[2] / 2;
    const double a = factors[3], b = factors[4], determinant = 1 - a * a - b * b;
    const double x = ((1 + a) * c + b * d) / determinant, y = ((1 - a) * d + b * c) / determinant;
    const double square = (1 + a) * (e + c * x + d * y) / determinant;
    if (!(determinant > 1e-4 && square > 0)) {
        return false;
    }
    const double gain = (1 + a) / sqrt(determinant), cross = -b / sqrt(determinant);
    *shape = (struct ring_shape){
        {shape->centre.sin + shape->radius * (y - shape->cross * x) / shape->gain,
         shape->centre.cos + shape->radius * x},
        gain * shape->gain,
        gain * shape->cross + cross,
        shape->radius * sqrt(square)};
    return true;
}

struct quality {
    double scatter, pivot, largest_share; /* the last is that of the fullest sector */
    int sectors;                          /* with points */
};

static bool improve(const struct pair *points, size_t count, struct ring_shape *shape, bool evenly,
                    struct quality *quality) {
    double counts[SECTORS] = {0}, normal[TERMS + 1][TERMS + 1] = {{0}}, factors[TERMS];
    *quality = (struct quality){0};
    for (size_t i = 0; i < count; i++) {
        const double held = ++counts[sector_of(ring_shape_map(shape, points[i]))];
        const double share = held / (double)count;
        quality->sectors += held == 1;
        quality->largest_share = share > quality->largest_share ? share : quality->largest_share;
    }
    for (size_t n = 0; n < count; n++) {
        const struct pair point = ring_shape_map(shape, points[n]);
        const double x = point.cos, y = point.sin, spread = fabs(x) + fabs(y);
        const double terms[TERMS + 1] = {1, x, y, x * x - y * y, 2 * x * y, x * x + y * y};
        /* A sector's angle goes with spread^2 / radius^2. A stray point must not stand for one. */
        const double weight = evenly
                                  ? spread * spread / (terms[TERMS] + 1e-9) /
                                        (counts[sector_of(point)] + (double)count / (16 * SECTORS))
                                  : 1;
        for (int i = 0; i <= TERMS; i++) {
            for (int j = i; j <= TERMS; j++) {
                normal[i][j] += weight * terms[i] * terms[j];
            }
        }
    }
    const double total = normal[0][0];
    for (int i = 0; i <= TERMS; i++) {
        for (int j = i; j <= TERMS; j++) {
            normal[i][j] /= total;
        }
    }
    quality->pivot = solve(normal, factors);
    quality->scatter = sqrt(fabs(normal[TERMS][TERMS])) / 2;
    return quality->pivot > 0 && take_conic(shape, factors);
}

static bool is_sound(const struct ring_shape *shape, const struct quality *quality) {
    const double ratio = hypot(1, shape->cross) / shape->gain;
    return quality->scatter < MOST_SCATTER && quality->pivot > LEAST_PIVOT &&
           (quality->sectors >= MOST_OF_A_TURN ||
            quality->scatter < MOST_UNCERTAINTY * sqrt(quality->pivot)) &&
           quality->largest_share < 0.5 && fabs(shape->cross) < MOST_CROSS && ratio < MOST_RATIO &&
           ratio > 1 / MOST_RATIO;
}

bool ellipse_of_points(const struct pair *points, size_t count, double circle_rms,
                       struct ring_shape *shape) {
    struct pair mean = {0};
    double xx = 0, xy = 0, yy = 0;
    for (size_t i = 0; i < count; i++) {
        mean.sin += points[i].sin / (double)count;
        mean.cos += points[i].cos / (double)count;
    }
    for (size_t i = 0; i < count; i++) {
        const double x = points[i].cos - mean.cos, y = points[i].sin - mean.sin;
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }
    const double determinant = xx * yy - xy * xy;
    if (count < 2 * (size_t)TERMS || !(determinant > 1e-9 * xx * yy) || !isfinite(determinant)) {
        return false;
    }
    *shape = (struct ring_shape){mean, xx / sqrt(determinant), -xy / sqrt(determinant),
                                 sqrt(2 * xx / (double)count)};
    struct quality quality;
    return improve(points, count, shape, false, &quality) && quality.scatter < 2 * MOST_SCATTER &&
           improve(points, count, shape, false, &quality) && is_sound(shape, &quality) &&
           (quality.sectors >= MOST_OF_A_TURN ||
            circle_rms > ARC_BENEFIT * quality.scatter * shape->radius);
}

void ellipse_refine(const struct pair *points, size_t count, struct ring_shape *shape) {
    struct ring_shape better = *shape;
    struct quality quality;
    if (improve(points, count, &better, true, &quality) && is_sound(&better, &quality)) {
        *shape = better;
    }
}
