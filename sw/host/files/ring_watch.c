#include "sw/host/files/ring_watch.h"

#include <math.h>

/* Points so far apart, in amplitudes, span most of a turn at any speed, and rest adds none. */
static const double SPACING = 0.1;
/* The spacing makes a hollow ring of noise at rest, but a smaller one than this. */
static const double LEAST_RADIUS = 0.2;
static const double FAR_OFF = 0.5; /* radii; it bends the phase by 30 degrees */

enum {
    POINTS_PER_FIT = 8
};

static void look_at_turn(struct ring_watch *watch) {
    struct circle ring;
    if (!circle_of_turn(watch->points, RING_WATCH_POINTS, &ring) || ring.amplitude < LEAST_RADIUS) {
        return;
    }
    double off = hypot(ring.centre.sin, ring.centre.cos) / ring.amplitude;
    if (off >= FAR_OFF) {
        if (!watch->is_off) {
            watch->first_off = watch->sample_of[watch->taken % RING_WATCH_POINTS];
        }
        watch->is_off = true;
        watch->last_off = watch->samples;
        watch->worst = fmax(watch->worst, off);
    }
}

void ring_watch_add(struct ring_watch *watch, struct pair pair) {
    struct pair latest = watch->points[(watch->taken + RING_WATCH_POINTS - 1) % RING_WATCH_POINTS];
    if (watch->taken == 0 || hypot(pair.sin - latest.sin, pair.cos - latest.cos) >= SPACING) {
        size_t place = watch->taken++ % RING_WATCH_POINTS;
        watch->points[place] = pair;
        watch->sample_of[place] = watch->samples;
        if (watch->taken >= RING_WATCH_POINTS && watch->taken % POINTS_PER_FIT == 0) {
            look_at_turn(watch);
        }
    }
    watch->samples++;
}
