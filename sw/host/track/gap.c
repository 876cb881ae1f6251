#include "sw/host/track/gap.h"

#include <stdlib.h>

/* In periods. A side that strays further from its parabola is looked at over fewer samples. */
static const double RIPPLE = 0.02;
/* How far speed and phase may be from what the two sides predict. */
static const double MOST_MISS = 0.25;
/* That miss and the prediction's own error must together stay within this. */
static const double MOST_ERROR = 0.45;
static const double SLACK = 0.125; /* for the signal's errors, beside a stated limit */

enum {
    FEWEST_SAMPLES = 4,
    USUAL_SAMPLES = 8,
    LEAST_LONGEST_GAP = 16,
    SMOOTH = 2 * CALM,
};

/* The samples of one side, from the gap outwards. */
struct points {
    size_t count;
    double position[REEL_BEHIND];
};

uint64_t gap_longest(const struct unwrap_options *options) {
    return options->longest_gap > LEAST_LONGEST_GAP ? options->longest_gap : LEAST_LONGEST_GAP;
}

static double value_at(const struct gap_side *side, double time) {
    return side->position + time * (side->speed + time * side->acceleration / 2);
}

/* Least squares, by polynomials that are orthogonal over the samples. */
static struct gap_side parabola_of(const double *position, size_t count) {
    const double n = (double)count, middle = (n - 1) / 2, spread = (n * n - 1) / 12;
    double mean = 0, slope = 0, curve = 0;
    for (size_t i = 0; i < count; i++) {
        const double time = (double)i - middle;
        mean += position[i] / n;
        slope += position[i] * time;
        curve += position[i] * (time * time - spread);
    }
    slope = count > 1 ? slope / (n * spread) : 0;
    curve = count > 2 ? curve / (n * spread * (n * n - 4) / 15) : 0;
    struct gap_side side = {mean - slope * middle + curve * (middle * middle - spread),
                            slope - 2 * curve * middle, 2 * curve, 0, n};
    for (size_t i = 0; i < count; i++) {
        side.noise += pow(position[i] - value_at(&side, (double)i), 2);
    }
    side.noise = count > 3 ? sqrt(side.noise / (n - 3)) : 1;
    return side;
}

/* Spikes that were followed as motion are put back on the parabola. */
static struct gap_side fit(struct points *points) {
    for (;; points->count /= 2) {
        struct gap_side side = parabola_of(points->position, points->count);
        for (int round = 0; round < 3; round++) {
            for (size_t i = 0; i < points->count; i++) {
                const double smooth = value_at(&side, (double)i);
                const bool is_spike = fabs(points->position[i] - smooth) > 3 * side.noise + RIPPLE;
                points->position[i] = is_spike ? smooth : points->position[i];
            }
            side = parabola_of(points->position, points->count);
        }
        if (side.noise < RIPPLE || points->count / 2 < USUAL_SAMPLES) {
            return side;
        }
    }
}

static size_t samples_beside(uint64_t length) {
    return length < USUAL_SAMPLES / 2 ? USUAL_SAMPLES
           : length < REEL_BEHIND / 2 ? 2 * length
                                      : REEL_BEHIND;
}

static void look_back(struct gap *gap, const struct reel *reel) {
    const size_t wanted = samples_beside(gap->to - gap->from);
    const uint64_t known = gap->from - reel->first + (gap->from == reel->first + 1);
    struct points points;
    points.count = known < wanted ? known : wanted;
    gap->origin = reel->positions[slot(gap->from - 1)];
    for (size_t i = 0; i < points.count; i++) {
        points.position[i] = in_periods(reel->positions[slot(gap->from - 1 - i)] - gap->origin);
    }
    gap->before = fit(&points);
    gap->before.speed = -gap->before.speed;
}

/* Follows the phases from `to` on for as long as they are smooth. Their whole periods are open. */
static void gather_ahead(const struct gap *gap, const struct reel *reel, struct points *points) {
    const size_t wanted = samples_beside(gap->to - gap->from);
    int64_t position = gap->origin, speed = 0, acceleration = in_steps(gap->before.acceleration);
    for (points->count = 0; points->count < wanted; points->count++) {
        const uint64_t sample = gap->to + points->count;
        if (sample >= reel->filled || reel->words[slot(sample)] & WORD_MISSING) {
            return;
        }
        const int64_t expected = points->count < 2 ? position : position + speed + acceleration;
        const int64_t next = nearest_to(expected, reel->words[slot(sample)]);
        if (points->count > 2 && llabs(next - expected) > SMOOTH) {
            return;
        }
        acceleration = points->count < 2 ? acceleration : next - position - speed;
        speed = next - position;
        position = next;
        points->position[points->count] = in_periods(position - gap->origin);
    }
}

/* Twice the standard error that a side's noise gives to the distance across. */
static double noise_across(const struct gap_side *side, double span) {
    const double lever = span / side->samples;
    return 2 * side->noise * (3 + 7 * lever + 2 * lever * lever) / sqrt(side->samples);
}

static void join(struct gap *gap, const struct unwrap_options *options) {
    const struct gap_side *before = &gap->before;
    struct gap_side *after = &gap->after;
    const double span = (double)(gap->to - gap->from + 1);
    const bool is_short = gap->to - gap->from <= gap_longest(options);
    const double gain = is_short ? span * (before->acceleration + after->acceleration) / 2 : 0;
    const double speed_miss = remainder(after->speed - before->speed - gain, 1);
    after->speed = before->speed + gain + speed_miss;

    const double turn = is_short ? span * span * (before->acceleration - after->acceleration) : 0;
    const double expected =
        before->position + span * (before->speed + after->speed) / 2 + turn / 12;
    const double miss = remainder(after->position - expected, 1);
    after->position = expected + miss;

    const double noise = noise_across(before, span) + noise_across(after, span);
    const double error = noise + span * fabs(speed_miss) / 4 + fabs(turn) / 16;
    const bool is_likely = is_short && fabs(speed_miss) < MOST_MISS && fabs(miss) < MOST_MISS &&
                           fabs(miss) + error < MOST_ERROR;
    const double limit = options->max_acceleration / STEPS;
    const double reach = limit * span * span / 4 + noise + fabs(turn) / 12 + SLACK;
    const bool is_proved = limit > 0 && limit * span < 0.5 &&
                           fabs(after->speed - before->speed) < limit * span + SLACK &&
                           fabs(miss) < reach && reach < 1 - fabs(miss);
    gap->is_certain = is_likely || is_proved;
}

bool gap_find(struct gap *gap, const struct reel *reel, uint64_t from, uint64_t to,
              const struct unwrap_options *options) {
    *gap = (struct gap){.from = from, .to = to};
    look_back(gap, reel);
    const uint64_t view = from + REEL_AHEAD - REEL_BEHIND;
    const uint64_t last = earlier(reel->filled, view);
    for (struct points points; gap->to < last; gap->to += points.count + (points.count == 0)) {
        gather_ahead(gap, reel, &points);
        const uint64_t length = gap->to - from;
        const bool is_enough =
            4 * points.count >= samples_beside(length) || gap->to > to + gap_longest(options);
        if (points.count >= FEWEST_SAMPLES && is_enough) {
            gap->after = fit(&points);
            join(gap, options);
            return true;
        }
        if (gap->to > to + 2 * gap_longest(options) && points.count > 0) {
            break;
        }
    }
    gap->to = to;
    return false;
}

void gap_fill(const struct gap *gap, bool was_found, struct reel *reel) {
    const struct gap_side *before = &gap->before, *after = &gap->after;
    const double span = (double)(gap->to - gap->from + 1);
    const double speed = fmax(fmin(before->speed, INT16_MAX), -INT16_MAX);
    const double mean = (after->position - before->position) / span;
    const double early = was_found ? mean - speed : 0, late = was_found ? after->speed - mean : 0;
    for (uint64_t sample = gap->from; sample < gap->to; sample++) {
        const double time = (double)(sample - gap->from + 1), part = time / span;
        const double position = before->position + time * speed +
                                time * part * (2 * early - late + part * (late - early));
        reel->positions[slot(sample)] = gap->origin + in_steps(position);
        reel->flags[slot(sample)] = gap->is_certain ? UNMEASURED : UNMEASURED | SUBNYQ_LOST;
    }
    reel->done = gap->to;
    for (int i = 0; was_found && i < FEWEST_SAMPLES; i++, reel->done++) {
        reel->positions[slot(reel->done)] =
            nearest_to(gap->origin + in_steps(value_at(after, i)), reel->words[slot(reel->done)]);
        reel->flags[slot(reel->done)] = 0;
    }
}
