#include "sw/host/track/turns.h"

#include <math.h>
#include <string.h>

void turns_offer(struct turns *turns, const struct pair *points, size_t count, double breadth,
                 double circle_rms) {
    const bool is_full = turns->count == TURNS_KEPT;
    struct ring_shape shape;
    if ((is_full && breadth <= turns->items[turns->weakest].breadth) ||
        !ellipse_of_points(points, count, circle_rms, &shape)) {
        return;
    }
    struct turn *turn = &turns->items[is_full ? turns->weakest : turns->count++];
    turn->shape = shape;
    turn->breadth = breadth;
    turn->count = count;
    memcpy(turn->points, points, count * sizeof *points);
    for (size_t i = 0; i < turns->count; i++) {
        turns->weakest =
            turns->items[i].breadth < turns->items[turns->weakest].breadth ? i : turns->weakest;
    }
}

static bool agree(const struct ring_shape *a, const struct ring_shape *b) {
    const struct pair off = ring_shape_map(a, b->centre);
    return hypot(off.sin, off.cos) < 0.25 && fabs(b->radius / a->radius - 1) < 0.25 &&
           fabs(b->gain / a->gain - 1) < 0.25;
}

/* Hum may draw more ellipses than the motion does, so a turn weighs by the square of its breadth.
 */
static const struct turn *most_supported(const struct turns *turns) {
    const struct turn *best = NULL;
    double most = 0;
    for (const struct turn *a = turns->items; a < turns->items + turns->count; a++) {
        double support = 0;
        for (const struct turn *b = turns->items; b < turns->items + turns->count; b++) {
            support += agree(&a->shape, &b->shape) ? pow(b->breadth / turns->items->breadth, 2) : 0;
        }
        best = support > most ? a : best;
        most = fmax(most, support);
    }
    return best;
}

/* Each turn is scaled to the shape's radius, so that a fade does not scatter the points. Returns
 * how many there are. */
static size_t pool_points(struct turns *turns, const struct ring_shape *shape) {
    size_t count = 0;
    for (const struct turn *turn = turns->items; turn < turns->items + turns->count; turn++) {
        double radius = 0;
        for (size_t i = 0; i < turn->count; i++) {
            const struct pair point = ring_shape_map(shape, turn->points[i]);
            radius += sqrt(point.sin * point.sin + point.cos * point.cos) / (double)turn->count;
        }
        const struct pair centre = shape->centre;
        for (size_t i = 0; i < turn->count && agree(shape, &turn->shape); i++) {
            turns->pool[count++] =
                (struct pair){centre.sin + (turn->points[i].sin - centre.sin) / radius,
                              centre.cos + (turn->points[i].cos - centre.cos) / radius};
        }
    }
    return count;
}

double turns_fit(struct turns *turns, struct ring_shape *shape) {
    const struct turn *best = most_supported(turns);
    if (!best) {
        return 0;
    }
    const struct turn *broadest = best;
    for (const struct turn *turn = turns->items; turn < turns->items + turns->count; turn++) {
        broadest = turn->breadth > broadest->breadth && agree(&best->shape, &turn->shape)
                       ? turn
                       : broadest;
    }
    *shape = broadest->shape;
    for (int round = 0; round < 3; round++) {
        ellipse_refine(turns->pool, pool_points(turns, shape), shape);
    }
    return broadest->breadth;
}

bool turns_are_flattened(struct turns *turns, const struct ring_shape *shape) {
    const size_t count = pool_points(turns, shape);
    const double sin_amplitude = shape->radius * hypot(1, shape->cross) / shape->gain;
    /* Of its time above the first level, a sine wave spends 0.27 above the second. */
    const double levels[2] = {0.5, 0.96}, least_share = 0.05;
    double above[4][2] = {{0}};
    for (size_t i = 0; i < count; i++) {
        const double sin = (turns->pool[i].sin - shape->centre.sin) / sin_amplitude;
        const double cos = (turns->pool[i].cos - shape->centre.cos) / shape->radius;
        for (int level = 0; level < 2; level++) {
            above[sin < 0][level] += fabs(sin) > levels[level];
            above[2 + (cos < 0)][level] += fabs(cos) > levels[level];
        }
    }
    bool is_flattened = false;
    for (int side = 0; side < 4; side++) {
        is_flattened |= above[side][1] < least_share * above[side][0];
    }
    return is_flattened;
}
