/* The headroom of `auto` without witnesses, against the best fixed order: `headroom [FILE...]`.
 * Measures both profiles and each file of time_s,position_m, and fails under the stated floors. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/inputs/motion.h"
#include "sw/lib/subnyq.h"

enum {
    LEAD_IN = 300,
    MOST_SAMPLES = 1 << 20
};
static const double FLOOR_EACH = 0.65, FLOOR_MEAN = 0.8, SCALE_STEP = 1.01;

static double positions[MOST_SAMPLES];
static size_t count;

/* Right in every sample, and not `lost`. */
static bool tracks(unsigned order, double scale) {
    struct subnyq_tracker tracker;
    subnyq_init(&tracker, &(struct subnyq_config){.order = order});
    int64_t first = llround(positions[0] * scale);
    for (size_t i = 0; i < count; i++) {
        int64_t steps = llround(positions[i] * scale) - first;
        uint32_t flags =
            subnyq_track(&tracker, &(struct subnyq_sample){.word = (uint16_t)steps}, 1);
        if ((flags & SUBNYQ_LOST) ||
            llabs(tracker.state.position - steps) > SUBNYQ_STEPS_PER_PERIOD / 2) {
            return false;
        }
    }
    return true;
}

/* The last scale before the first that fails, going up from `scale`. */
static double headroom(unsigned order, double scale, double step) {
    while (tracks(order, scale * step)) {
        scale *= step;
    }
    return scale;
}

static double measure(const char *name) {
    double fastest = 0;
    for (size_t i = 1; i < count; i++) {
        fastest = fmax(fastest, fabs(positions[i] - positions[i - 1]));
    }
    double safe = SUBNYQ_STEPS_PER_PERIOD / 64.0 / fastest;
    double best = 0;
    unsigned best_order = 0;
    for (unsigned order = 1; order <= SUBNYQ_ORDER_MAX; order++) {
        double scale = headroom(order, headroom(order, safe, 1.5), SCALE_STEP);
        best_order = scale > best ? order : best_order;
        best = fmax(best, scale);
    }
    double ratio = headroom(SUBNYQ_ORDER_AUTO, best / 8, SCALE_STEP) / best;
    printf("%-18s best order %u, at %6.1f times the Nyquist speed; auto reaches %.2f of that\n",
           name, best_order, best * fastest / SUBNYQ_STEPS_PER_PERIOD * 2, ratio);
    return ratio;
}

static void load_profile(unsigned number) {
    struct motion motion = motion_profile(number, PAPER_PITCH_M);
    for (count = 0; (double)count * PAPER_PERIOD_S <= motion.duration; count++) {
        positions[count] = motion_position(&motion, (double)count * PAPER_PERIOD_S);
    }
}

/* A recording that starts in motion gets a gentle start, which would otherwise set every limit. */
static bool load_file(const char *path) {
    FILE *file = fopen(path, "r");
    char line[256];
    for (count = LEAD_IN; file && count < MOST_SAMPLES && fgets(line, sizeof line, file);) {
        char *time_end = NULL;
        strtod(line, &time_end);
        if (time_end != line && *time_end == ',') {
            positions[count++] = strtod(time_end + 1, NULL);
        }
    }
    if (!file || fclose(file) != 0 || count < LEAD_IN + 3) {
        return false;
    }
    const double *start = positions + LEAD_IN;
    for (int i = 0; i < LEAD_IN; i++) {
        double time = i - LEAD_IN;
        double parabola =
            time * (start[1] - start[0] + (time - 1) / 2 * (start[2] - 2 * start[1] + start[0]));
        positions[i] = start[0] + parabola * exp(-pow(time / 30, 2));
    }
    return true;
}

int main(int argc, char **argv) {
    double lowest = INFINITY;
    double log_sum = 0;
    for (int i = -1; i < argc; i++) {
        const char *name = i < 0 ? "profile 1" : "profile 2";
        if (i <= 0) {
            load_profile((unsigned)(i + 2));
        } else if (load_file(argv[i])) {
            name = basename(argv[i]);
        } else {
            fprintf(stderr, "cannot read a motion from %s\n", argv[i]);
            return 2;
        }
        double ratio = measure(name);
        lowest = fmin(lowest, ratio);
        log_sum += log(ratio);
    }
    double mean = exp(log_sum / (argc + 1));
    printf("geometric mean %.2f\n", mean);
    return lowest >= FLOOR_EACH && mean >= FLOOR_MEAN ? 0 : 1;
}
