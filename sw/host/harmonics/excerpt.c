#include "sw/host/harmonics/excerpt.h"

#include <math.h>
#include <string.h>

/* In periods. */
static const double FINEST_SPACING = 1.0 / 2048;
static const double AMPLE_RANGE = 12;
static const double USELESS_RANGE = 1;

enum {
    MOST_COARSENESS = 5 /* 8 points in the shortest cycle */
};

/* The distance between the extremes of some points. */
static double range_of(const struct excerpt_point *points, size_t count) {
    double lowest = INFINITY, highest = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        lowest = fmin(lowest, points[i].position);
        highest = fmax(highest, points[i].position);
    }
    return highest - lowest;
}

static void append_if_moved(struct excerpt *excerpt, struct excerpt_point point) {
    if (excerpt->count == excerpt->run_start ||
        fabs(point.position - excerpt->points[excerpt->count - 1].position) >=
            FINEST_SPACING * (1 << excerpt->coarseness)) {
        excerpt->points[excerpt->count++] = point;
    }
}

static void coarsen_run(struct excerpt *excerpt) {
    size_t end = excerpt->count;
    excerpt->coarseness++;
    excerpt->count = excerpt->run_start;
    for (size_t i = excerpt->run_start; i < end; i++) {
        append_if_moved(excerpt, excerpt->points[i]);
    }
}

static void drop_every_other_run(struct excerpt *excerpt) {
    excerpt->count /= 2;
    for (size_t to = EXCERPT_RUN_POINTS; to < excerpt->count; to += EXCERPT_RUN_POINTS) {
        memcpy(&excerpt->points[to], &excerpt->points[2 * to],
               EXCERPT_RUN_POINTS * sizeof *excerpt->points);
        excerpt->points[to].follows_hole = true;
    }
    excerpt->thinning++;
    excerpt->has_dropped_run = true;
}

static void end_run(struct excerpt *excerpt, bool is_useful) {
    bool is_kept = is_useful && excerpt->runs % (UINT64_C(1) << excerpt->thinning) == 0;
    excerpt->runs += is_useful;
    excerpt->has_dropped_run = !is_kept;
    excerpt->count = is_kept ? excerpt->count : excerpt->run_start;
    if (excerpt->count == EXCERPT_POINTS) {
        drop_every_other_run(excerpt);
    }
    excerpt->run_start = excerpt->count;
    excerpt->coarseness = 0;
}

void excerpt_skip_to(struct excerpt *excerpt, uint64_t sample) {
    excerpt->samples = sample;
}

void excerpt_add(struct excerpt *excerpt, double position, bool trusted) {
    double time = (double)excerpt->samples++;
    if (!trusted) {
        return;
    }
    append_if_moved(excerpt, (struct excerpt_point){time, position, excerpt->has_dropped_run});
    excerpt->has_dropped_run = false;
    while (excerpt->count - excerpt->run_start == EXCERPT_RUN_POINTS) {
        double range = range_of(&excerpt->points[excerpt->run_start], EXCERPT_RUN_POINTS);
        if (range < AMPLE_RANGE && excerpt->coarseness < MOST_COARSENESS) {
            coarsen_run(excerpt);
        } else {
            end_run(excerpt, range >= USELESS_RANGE);
        }
    }
}
