#include "sw/host/harmonics/harmonics.h"

#include <math.h>
#include <stdlib.h>

#include "sw/host/count.h"
#include "sw/host/harmonics/window.h"

/* Short windows follow a rough motion. Long ones see an error that sampling has slowed down, near a
 * simple fraction of a period a sample. Each shape is tried, and the surest fit counts. */
static const struct window_shape {
    size_t points; /* at least */
    double range;  /* at least, in periods */
    int degree;
} SHAPES[] = {{16, 2, 2}, {16, 2, 5}, {48, 4, 6}, {256, 8, 5}, {2048, 8, 3}};

static const double MOST_UNCERTAINTY = 0.2;    /* as a part of the error */
static const double MOST_AMPLIFICATION = 1000; /* of noise power, over evenly spread phases */
static const double MOST_HARM = 1.1;           /* a part's mean square, after over before */
static const double WINDOW_HARM = 4;    /* the same for a window, which has more chance in it */
static const double MOST_HARMED = 0.02; /* the share of the points that may be in such windows */
static const double DISAGREEMENT = 2;   /* the parts' spread, over what noise explains */
static const double ROUND_RING = 0.3;   /* the radius's ripple over the error in radians */
static const double ONE_SPEED = 1.2;    /* the highest over the lowest */
static const double SETTLED = 0.2;      /* a change, as a part of the uncertainty */

/* At one speed, ripple comes nearest to an error, so less doubt is allowed. As parts of it: */
static const double MOST_UNCERTAINTY_AT_ONE_SPEED = 0.1;
static const double MOST_DISAGREEMENT_AT_ONE_SPEED = 0.02;

enum {
    SHAPE_COUNT = COUNT(SHAPES),
    SHORT_AND_SUPPLE = 1, /* among them */
    FEWEST_PARTS = 3,
    MOST_PARTS = 8,
    MOST_ROUNDS = 8,
    SUPPLER_BY = 2, /* degrees: one even term, one odd */
    SHORTEST_WINDOW = 16
};

struct work {
    struct window window;
    size_t span_count, part_count;
    struct span {
        const struct excerpt_point *points;
        size_t count;
    } spans[EXCERPT_POINTS / SHORTEST_WINDOW];
    struct equations parts[MOST_PARTS]; /* of consecutive windows */
    double harmed; /* the share of the points in windows that `trial` makes far worse */
    double radius_ripple;
    struct harmonics trial;
};

static void cut_windows(struct work *work, const struct excerpt *excerpt,
                        const struct window_shape *shape) {
    const struct excerpt_point *points = excerpt->points;
    double lowest = 0, highest = 0;
    work->span_count = 0;
    for (size_t start = 0, i = 0; i < excerpt->count; i++) {
        if (i == start || points[i].follows_hole || i - start == WINDOW_MAX_POINTS) {
            start = i;
            lowest = highest = points[i].position;
        }
        lowest = fmin(lowest, points[i].position);
        highest = fmax(highest, points[i].position);
        if (i + 1 - start >= shape->points && highest - lowest >= shape->range) {
            work->spans[work->span_count++] = (struct span){&points[start], i + 1 - start};
            start = i + 1;
        }
    }
    work->part_count = work->span_count < MOST_PARTS ? work->span_count : MOST_PARTS;
}

static bool has_one_speed(const struct work *work) {
    double slowest = INFINITY, fastest = 0;
    for (size_t i = 0; i < work->span_count; i++) {
        const struct excerpt_point *first = work->spans[i].points;
        const struct excerpt_point *last = first + work->spans[i].count - 1;
        double speed = fabs(last->position - first->position) / (last->time - first->time);
        slowest = fmin(slowest, speed);
        fastest = fmax(fastest, speed);
    }
    return fastest < ONE_SPEED * slowest;
}

static void weigh_windows(struct work *work, int degree) {
    for (size_t part = 0; part < work->part_count; part++) {
        work->parts[part] = (struct equations){0};
    }
    const struct series keep = {0}, undo = series_difference(&keep, &work->trial.error);
    size_t points = 0, harmed = 0;
    for (size_t i = 0; i < work->span_count; i++) {
        const struct span *span = &work->spans[i];
        struct equations one = window_weigh(&work->window, span->points, span->count, degree,
                                            &work->trial.error, &work->trial.correction);
        equations_add(&work->parts[i * work->part_count / work->span_count], &one);
        points += span->count;
        if (equations_misfit(&one, &keep) > WINDOW_HARM * equations_misfit(&one, &undo)) {
            harmed += span->count;
        }
    }
    work->harmed = (double)harmed / (double)points;
}

/* `left_out` may be MOST_PARTS, for none. */
static struct equations sum_parts(const struct work *work, size_t left_out) {
    struct equations sum = {0};
    for (size_t part = 0; part < work->part_count; part++) {
        if (part != left_out) {
            equations_add(&sum, &work->parts[part]);
        }
    }
    return sum;
}

struct cross_check {
    double spread; /* of the fits, as the uncertainty that it implies */
    bool harms;
};

/* Leaves out each part in turn (a jackknife), and tries that fit on the part it has not seen. The
 * equations are from before `last_change`. Returns false if some fit needs the part left out. */
static bool cross_check(struct work *work, const struct series *last_change,
                        struct cross_check *check) {
    struct series undo = series_difference(last_change, &work->trial.error);
    double parts = (double)work->part_count, spread = 0, scatter = 0, weight = 0;
    for (size_t part = 0; part < work->part_count; part++) {
        const struct equations *unseen = &work->parts[part];
        struct equations others = sum_parts(work, part);
        struct series change;
        double variance;
        if (!equations_solve(&others, &change, &variance)) {
            return false;
        }
        double misfit = equations_misfit(unseen, &change);
        check->harms |= misfit > MOST_HARM * equations_misfit(unseen, &undo);
        scatter += misfit * unseen->weight;
        weight += unseen->weight;
        struct series deviation = series_difference(&change, last_change);
        spread += pow(series_rms(&deviation), 2) * (parts - 1) / parts;
    }
    work->trial.scatter = sqrt(scatter / weight);
    check->spread = sqrt(spread);
    return true;
}

/* A stroke that repeats misleads all parts alike, if the polynomial cannot follow it. This is how
 * far a more supple one moves the fit, beyond what its own noise explains. It spoils the parts. */
static double stiffness_bias(struct work *work, int degree) {
    weigh_windows(work, degree + SUPPLER_BY);
    struct equations all = sum_parts(work, MOST_PARTS);
    struct series change;
    double variance;
    if (!equations_solve(&all, &change, &variance)) {
        return 0;
    }
    return sqrt(fmax(pow(series_rms(&change), 2) - variance, 0));
}

static enum harmonics_verdict judge(struct work *work, int degree,
                                    const struct series *last_change) {
    struct harmonics *trial = &work->trial;
    struct equations all = sum_parts(work, MOST_PARTS);
    /* Weights make each independent sample add 1 to the squares. */
    double if_only_noise = trial->uncertainty * sqrt(all.squares / all.samples);
    struct cross_check check = {0};
    if (!cross_check(work, last_change, &check)) {
        return HARMONICS_HIDDEN;
    }
    trial->uncertainty =
        hypot(fmax(trial->uncertainty, check.spread), stiffness_bias(work, degree));

    double size = series_rms(&trial->error);
    if (fmax(size, trial->uncertainty) < HARMONICS_LEAST_ERROR) {
        return HARMONICS_NEGLIGIBLE;
    }
    bool is_steady = has_one_speed(work);
    if (trial->uncertainty >
        (is_steady ? MOST_UNCERTAINTY_AT_ONE_SPEED : MOST_UNCERTAINTY) * size) {
        return HARMONICS_UNCERTAIN;
    }
    if (check.harms) {
        return HARMONICS_HARMFUL;
    }
    /* An encoder's error may change a little along its scale, but as a rule it bends the ring too.
     */
    bool is_round = work->radius_ripple < ROUND_RING * 2 * M_PI * size;
    bool changes = check.spread > DISAGREEMENT * if_only_noise;
    bool changes_much = is_steady && check.spread > MOST_DISAGREEMENT_AT_ONE_SPEED * size;
    return changes && (is_round || changes_much) ? HARMONICS_RIPPLE : HARMONICS_FOUND;
}

/* Gauss-Newton. Each round also weighs the windows afresh, by what the error so far leaves. */
static enum harmonics_verdict fit(struct work *work, int degree) {
    struct harmonics *trial = &work->trial;
    struct series change;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        weigh_windows(work, degree);
        struct equations all = sum_parts(work, MOST_PARTS);
        double variance;
        if (!equations_solve(&all, &change, &variance) ||
            variance * all.weight > MOST_AMPLIFICATION * SERIES_TERMS) {
            return HARMONICS_HIDDEN;
        }
        for (int i = 0; i < SERIES_TERMS; i++) {
            trial->error.term[i] += change.term[i];
        }
        if (!correction_from_series(&trial->correction, &trial->error)) {
            return HARMONICS_TOO_LARGE;
        }
        trial->uncertainty = sqrt(variance);
        if (round > 0 && series_rms(&change) < SETTLED * trial->uncertainty) {
            break;
        }
    }
    return judge(work, degree, &change);
}

static bool has_fit(const struct harmonics *trial) {
    return trial->verdict >= HARMONICS_NEGLIGIBLE;
}

/* A refusal by the surest fit stands, even if a rougher one sees no fault. */
static bool is_surer(const struct harmonics *trial, const struct harmonics *best) {
    return has_fit(trial) && has_fit(best) ? trial->uncertainty < best->uncertainty
                                           : trial->verdict > best->verdict;
}

/* The surest windows may be too long to show a stretch that has another error. */
static bool harms_short_stretches(struct work *work, const struct excerpt *excerpt,
                                  const struct harmonics *best) {
    const struct window_shape *shape = &SHAPES[SHORT_AND_SUPPLE];
    work->trial = *best;
    cut_windows(work, excerpt, shape);
    weigh_windows(work, shape->degree);
    return work->harmed > MOST_HARMED;
}

bool harmonics_learn(struct harmonics *harmonics, const struct excerpt *excerpt,
                     double radius_ripple) {
    struct work *work = calloc(1, sizeof *work);
    if (!work) {
        return false;
    }
    *harmonics = (struct harmonics){.verdict = HARMONICS_SHORT_TRAVEL};
    work->radius_ripple = radius_ripple;
    bool is_steady = true;
    for (size_t shape = 0; shape < SHAPE_COUNT; shape++) {
        cut_windows(work, excerpt, &SHAPES[shape]);
        if (work->part_count >= FEWEST_PARTS) {
            work->trial = (struct harmonics){.shape = shape};
            work->trial.verdict = fit(work, SHAPES[shape].degree);
            is_steady &= has_one_speed(work);
            if (is_surer(&work->trial, harmonics)) {
                *harmonics = work->trial;
            }
        }
    }
    if (harmonics->verdict == HARMONICS_FOUND && harms_short_stretches(work, excerpt, harmonics)) {
        harmonics->verdict = HARMONICS_HARMFUL;
    }
    harmonics->has_one_speed = is_steady;
    free(work);
    return true;
}

bool harmonics_visit(const struct harmonics *harmonics, const struct excerpt *excerpt,
                     void (*visit)(void *self, double time, double residual), void *self) {
    struct work *work = calloc(1, sizeof *work);
    if (!work) {
        return false;
    }
    const struct window_shape *shape = &SHAPES[harmonics->shape];
    struct window *window = &work->window;
    cut_windows(work, excerpt, shape);
    for (const struct span *span = work->spans; span < work->spans + work->span_count; span++) {
        window_weigh(window, span->points, span->count, shape->degree, &harmonics->error,
                     &harmonics->correction);
        for (size_t i = 0; i < window->count; i++) {
            visit(self, window->points[i].time, window->residuals[i]);
        }
    }
    free(work);
    return true;
}
