#include "sw/host/files/jitter.h"

#include <math.h>
#include <stdlib.h>

#include "sw/host/count.h"
#include "sw/host/sort.h"

/* In usual steps. */
#define LONGEST_STEP 5.5
#define SHORTEST_STEP 0.25
/* A stamp may be this share of the log's length from a steady clock, or LONGEST_STEP. */
#define CLOCK_SHARE 0.005
/* The share of a stamp's error that moves the clock. */
#define CLOCK_GAIN 0.05
/* A motion is rough if its rows are off its curve by this share of the travel between them. */
#define ROUGH_SHARE 0.005

enum {
    NEIGHBOURS = 6,
    COUNTS_OF_TICKS = 4,
    RUN = 8 /* steps whose sum shows the usual one, in spite of jitter and rounding */
};

struct log {
    const double *stamps, *positions;
    size_t count;
    double duration, median_step, usual_step;
};

struct knot {
    double time, position;
};

/* A view gives the rows their true times. It returns how many it keeps, or 0 if it cannot hold. */
typedef size_t view(const struct log *log, struct knot *knots);

static size_t on_every_tick(const struct log *log, struct knot *knots) {
    double step = log->duration / (double)(log->count - 1);
    double reach = fmax(LONGEST_STEP * log->usual_step, CLOCK_SHARE * log->duration);
    for (size_t i = 0; i < log->count; i++) {
        knots[i] = (struct knot){(double)i * step, log->positions[i]};
        if (fabs(knots[i].time - log->stamps[i]) > reach) {
            return 0;
        }
    }
    return log->count;
}

/* A slow loop follows the stamps, and each row goes to its nearest tick. Returns the last one's. */
static double count_ticks(const struct log *log, double tick, struct knot *knots) {
    double clock = 0, ticks = 0;
    for (size_t i = 0; i < log->count; i++) {
        double more = i ? fmax(1, round((log->stamps[i] - clock) / tick)) : 0;
        clock += more * tick;
        clock += (log->stamps[i] - clock) * fmax(CLOCK_GAIN, 1 / (double)(i + 1));
        ticks += more;
        knots[i] = (struct knot){ticks, log->positions[i]};
    }
    return ticks;
}

/* Rows may be missing. Each count of the ticks gives their length more closely for the next. */
static size_t on_nearest_tick(const struct log *log, struct knot *knots) {
    double ticks = log->duration / log->median_step;
    for (int i = 0; i < COUNTS_OF_TICKS; i++) {
        ticks = count_ticks(log, log->duration / ticks, knots);
    }
    for (size_t i = 0; i < log->count; i++) {
        knots[i].time *= log->duration / ticks;
        if (fabs(knots[i].time - log->stamps[i]) > LONGEST_STEP * log->usual_step) {
            return 0;
        }
    }
    return log->count;
}

/* A row that comes hard after another would only magnify the noise. */
static size_t as_stamped(const struct log *log, struct knot *knots) {
    size_t count = 0;
    for (size_t i = 0; i < log->count; i++) {
        if (i == 0 || log->stamps[i] - knots[count - 1].time > SHORTEST_STEP * log->usual_step) {
            knots[count++] = (struct knot){log->stamps[i], log->positions[i]};
        }
    }
    return 2 * count > log->count ? count : 0;
}

/* The polynomial through the knots, of which `left_out` may be one. */
static double interpolate(const struct knot *knots, size_t count, const struct knot *left_out,
                          double time) {
    double sum = 0;
    for (const struct knot *knot = knots; knot < knots + count; knot++) {
        double above = knot->position - knots->position, below = 1;
        for (const struct knot *other = knots; other < knots + count; other++) {
            if (other != knot && other != left_out) {
                above *= time - other->time;
                below *= knot->time - other->time;
            }
        }
        sum += knot == left_out ? 0 : above / below;
    }
    return knots->position + sum;
}

/* The mean square by which a knot is off the curve through its four neighbours. */
static double roughness(const struct knot *knots, size_t count) {
    double sum = 0;
    for (size_t i = 2; i + 2 < count; i++) {
        sum += pow(interpolate(knots + i - 2, 5, knots + i, knots[i].time) - knots[i].position, 2);
    }
    return count ? sum / (double)count : INFINITY;
}

static bool is_rough(const struct knot *knots, size_t count) {
    double sum = 0;
    for (size_t i = 1; i < count; i++) {
        sum += pow(ROUGH_SHARE * (knots[i].position - knots[i - 1].position), 2);
    }
    return roughness(knots, count) > sum / (double)count;
}

static double median_step(const struct log *log, size_t run, double *room) {
    size_t count = log->count - run;
    for (size_t i = 0; i < count; i++) {
        room[i] = (log->stamps[i + run] - log->stamps[i]) / (double)run;
    }
    sort_doubles(room, count);
    return room[count / 2] > 0 ? room[count / 2] : log->duration / (double)(log->count - 1);
}

static view *smoothest_view(const struct log *log, struct knot *knots) {
    /* With too few rows to tell, or no motion, the first is believed. */
    static view *const views[] = {as_stamped, on_every_tick, on_nearest_tick};
    view *best = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < COUNT(views); i++) {
        double rough = roughness(knots, views[i](log, knots));
        if (rough < least) {
            best = views[i];
            least = rough;
        }
    }
    return best;
}

static bool check_gaps(const struct log *log, const struct knot *knots, size_t count,
                       double *shortest, struct error *error) {
    *shortest = INFINITY;
    for (size_t i = 1; i < count; i++) {
        double step = knots[i].time - knots[i - 1].time;
        *shortest = fmin(*shortest, step);
        if (step > LONGEST_STEP * log->usual_step) {
            return fail(error,
                        "a gap of %.4g s, %.6g s after the first row, where the usual step is "
                        "%.4g s: the motion in it is unknown",
                        step, knots[i - 1].time, log->usual_step);
        }
    }
    return true;
}

static void resample(const struct knot *knots, size_t count, double step, double *positions,
                     size_t samples) {
    size_t used = count < NEIGHBOURS ? count : NEIGHBOURS;
    for (size_t i = 0, first = 0; i < samples; i++) {
        double time = (double)i * step;
        while (first + used < count && knots[first + used / 2].time < time) {
            first++;
        }
        positions[i] = interpolate(knots + first, used, NULL, time);
    }
}

static bool even_out(struct log *log, struct knot *knots, double **positions, size_t *samples,
                     struct jitter *found, struct error *error) {
    log->median_step = median_step(log, 1, (double *)knots);
    log->usual_step = median_step(log, log->count > (size_t)8 * RUN ? RUN : 1, (double *)knots);
    view *best = smoothest_view(log, knots);
    if (!best) {
        return fail(error, "the time stamps are too uneven to tell when the rows were sampled");
    }
    size_t count = best(log, knots);
    double step;
    if (!check_gaps(log, knots, count, &step, error)) {
        return false;
    }
    step = best == as_stamped ? log->usual_step : step;
    *samples = (size_t)fmax(2, round(log->duration / step) + 1);
    *found = (struct jitter){.stamps_are_true = best == as_stamped,
                             .stays_rough = is_rough(knots, count)};
    found->missing_rows = found->stamps_are_true ? 0 : *samples - count;
    for (size_t i = 1; i < count; i++) {
        double expected = found->stamps_are_true ? knots[i - 1].time + step : log->stamps[i];
        found->largest = fmax(found->largest, fabs(knots[i].time - expected));
    }
    double *even = reallocarray(*positions, *samples, sizeof *even);
    if (!even) {
        return fail(error, "out of memory");
    }
    *positions = even;
    resample(knots, count, log->duration / (double)(*samples - 1), even, *samples);
    return true;
}

bool jitter_remove(const double *stamps, double **positions, size_t *count, struct jitter *found,
                   struct error *error) {
    struct log log = {stamps, *positions, *count, .duration = stamps[*count - 1]};
    struct knot *knots = calloc(*count, sizeof *knots);
    bool evened = knots ? even_out(&log, knots, positions, count, found, error)
                        : fail(error, "out of memory");
    free(knots);
    return evened;
}
