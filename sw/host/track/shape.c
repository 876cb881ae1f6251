#include "sw/host/track/shape.h"

#include <math.h>
#include <stdlib.h>

/* A pair that stays within this share of its distance from 0 is at rest. */
#define RESTING_SHARE 0.08
/* A circle under the first share of its distance from 0 may be hum or drift on a pair at rest. So
 * is one under the second, if the pair leaves it and keeps that distance. */
#define TINY_SHARE 0.04
#define SMALL_SHARE 0.2

static double from_zero(const struct circle *circle) {
    return hypot(circle->centre.sin, circle->centre.cos);
}

/* Arcs of a thin ellipse fit circles that are nowhere near its centre. */
static bool find_ring(struct circle_finder *finder, struct shape *shape) {
    const double circle_breadth = circle_find(finder, &shape->circle);
    const struct ring_shape *ellipse = &shape->ellipse;
    const double breadth = turns_fit(&finder->turns, &shape->ellipse);
    shape->has_ellipse = breadth > circle_breadth / 3;
    if (shape->has_ellipse) {
        shape->is_flattened = turns_are_flattened(&finder->turns, ellipse);
        const struct pair off = ring_shape_map(ellipse, shape->circle.centre);
        const double reach = ellipse->radius * fmax(1, hypot(1, ellipse->cross) / ellipse->gain);
        if (circle_breadth == 0 || hypot(off.sin, off.cos) > 0.01 ||
            shape->circle.amplitude < 0.9 * reach) {
            shape->circle = (struct circle){ellipse->centre, reach};
        }
    }
    return shape->has_ellipse || circle_breadth > 0;
}

static void take_centre(const struct circle_finder *finder, struct shape *shape, bool is_found,
                        struct pair centre) {
    const double reach = circle_of_bulk(finder, &centre).amplitude;
    if (shape->has_ellipse) {
        const struct pair off = ring_shape_map(&shape->ellipse, centre);
        shape->has_ellipse = hypot(off.sin, off.cos) < 0.5;
    }
    shape->circle =
        (struct circle){centre, is_found ? fmax(shape->circle.amplitude, reach) : reach};
}

static enum shape_kind kind_of(const struct circle_finder *finder, const struct circle *found) {
    const struct circle bulk = circle_of_bulk(finder, NULL);
    const bool rests =
        bulk.amplitude < from_zero(&bulk) * RESTING_SHARE || circle_is_arc_about_zero(finder);
    if (!found) {
        return rests ? SHAPE_RESTING : SHAPE_NONE;
    }
    const double share = found->amplitude / from_zero(found);
    const bool is_left = circle_is_left(finder, found);
    if (share < SMALL_SHARE && is_left && circle_is_round(finder, (struct pair){0, 0})) {
        return SHAPE_RESTING;
    }
    if (share >= TINY_SHARE) {
        return SHAPE_RING;
    }
    return rests && !circle_is_round(finder, found->centre) ? SHAPE_RESTING
           : is_left                                        ? SHAPE_NONE
                                                            : SHAPE_TINY;
}

struct shape shape_of(struct circle_finder *finder, const struct pair *centre) {
    struct shape shape = {.samples = finder->samples};
    if (finder->count == 0) {
        shape.kind = SHAPE_NONE;
    } else if (centre) {
        take_centre(finder, &shape, find_ring(finder, &shape), *centre);
    } else {
        shape.kind = kind_of(finder, find_ring(finder, &shape) ? &shape.circle : NULL);
        if (shape.kind >= SHAPE_RESTING) {
            const struct circle bulk = circle_of_bulk(finder, NULL);
            shape.circle =
                shape.kind == SHAPE_NONE ? bulk : (struct circle){.amplitude = from_zero(&bulk)};
            shape.has_ellipse = false;
        }
    }
    shape.usual = finder->count ? circle_of_bulk(finder, NULL).centre : shape.usual;
    shape.circle.amplitude = shape.circle.amplitude > 0 ? shape.circle.amplitude : 1;
    return shape;
}

bool shape_find(struct shape *shape, const struct pair_source *source, const struct pair *centre,
                struct error *error) {
    struct circle_finder *finder = calloc(1, sizeof *finder);
    if (!finder) {
        return fail(error, "out of memory");
    }
    double sines[CIRCLE_BLOCK], cosines[CIRCLE_BLOCK];
    bool is_read = true;
    source->rewind(source->self);
    for (size_t count = CIRCLE_BLOCK; is_read && count == CIRCLE_BLOCK;) {
        is_read = source->read(source->self, sines, cosines, CIRCLE_BLOCK, &count, error);
        circle_add(finder, sines, cosines, is_read ? count : 0);
    }
    *shape = shape_of(finder, centre);
    free(finder);
    return is_read;
}

void shape_warn(const struct shape *shape, const char *name) {
    if (shape->kind == SHAPE_TINY) {
        warn_user(
            "%s: the circle's radius is only %.2g %% of its distance from 0,0; if it is hum on "
            "an axis at rest, the motion is false: give the true --centre",
            name, 100 * shape->circle.amplitude / from_zero(&shape->circle));
    } else if (shape->kind == SHAPE_RESTING) {
        warn_user("%s: the pair moves too little to show its centre, which is taken to be 0,0; "
                  "--centre gives another",
                  name);
    } else if (shape->kind == SHAPE_NONE) {
        warn_user("%s: the two channels draw no circle, so they are no working sin/cos pair; see "
                  "--channels and --centre",
                  name);
    }
}
