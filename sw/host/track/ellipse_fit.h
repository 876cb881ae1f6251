/* Fits Heydemann's ellipse to points in any unit, however thin it is and wherever it lies. */
#ifndef HOST_TRACK_ELLIPSE_FIT_H
#define HOST_TRACK_ELLIPSE_FIT_H

#include <stdbool.h>
#include <stddef.h>

struct pair {
    double sin, cos;
};

/* The pairs lie on a circle of this radius once they are mapped to
 *     x = cos - centre.cos    y = gain * (sin - centre.sin) + cross * x */
struct ring_shape {
    struct pair centre;
    double gain, cross, radius;
};

/* Onto the unit circle. */
static inline struct pair ring_shape_map(const struct ring_shape *shape, struct pair pair) {
    const double x = pair.cos - shape->centre.cos;
    const double y = shape->gain * (pair.sin - shape->centre.sin) + shape->cross * x;
    return (struct pair){y / shape->radius, x / shape->radius};
}

/* Returns false unless the points, in any order, lie close to one ellipse and determine it: about
 * half a turn will do, if it fits them far better than the best circle, which misses by
 * `circle_rms`. */
bool ellipse_of_points(const struct pair *points, size_t count, double circle_rms,
                       struct ring_shape *shape);

/* Improves a shape that is nearly right. Every part of the turn weighs the same, which keeps
 * harmonics out of the fit. It leaves `shape` alone unless the points determine an ellipse. */
void ellipse_refine(const struct pair *points, size_t count, struct ring_shape *shape);

#endif
