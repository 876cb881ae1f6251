#include "sw/host/track/track.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sw/client/steps.h"
#include "sw/host/track/part.h"

/* The longest dropout that a board bridges on likelihood, in seconds. */
static const double LONGEST_GAP = 450e-6;

enum {
    /* In a longer recording, a steady signal is examined at about so many samples. */
    EXAMINED_SAMPLES = 1 << 17,
    ROWS = 256
};

static double interval_of(const struct track_options *options) {
    return (double)timebase_period(options->timebase);
}

struct row_recipe track_recipe(const struct track_options *options) {
    return (struct row_recipe){1, options->stride, options->bandwidth * interval_of(options)};
}

/* Offsets are parts of `full_scale`, from the circle's centre. */
static struct ring_shape calibrated(struct circle circle, const struct calibration *calibration,
                                    double full_scale) {
    const int32_t *value = calibration->value;
    const double skew = value[SKEW] * M_PI / 180 / MILLION,
                 ratio = (double)value[GAIN_RATIO] / MILLION;
    return (struct ring_shape){{circle.centre.sin + full_scale * value[SIN_OFFSET] / MILLION,
                                circle.centre.cos + full_scale * value[COS_OFFSET] / MILLION},
                               1 / (ratio * cos(skew)),
                               -tan(skew),
                               circle.amplitude / fmax(ratio, 1)};
}

/* A pair that shows no ellipse of its own takes the recorder's. Its centre is then known. */
static bool takes_notes(const struct track_options *options, const struct shape *shape) {
    const int64_t mode = options->settings.value[SETTING_CALIBRATE];
    return options->notes.knows_calibration && !options->has_centre && mode == CALIBRATE_AUTO &&
           !shape->has_ellipse && shape->kind != SHAPE_NONE;
}

static struct ring_shape ring_of(const struct track_options *options, const struct shape *shape) {
    const int64_t *value = options->settings.value;
    if (value[SETTING_CALIBRATE] == CALIBRATE_OFF) {
        return (struct ring_shape){shape->circle.centre, 1, 0, shape->circle.amplitude};
    }
    if (takes_notes(options, shape)) {
        struct ring_shape ring = calibrated((struct circle){.amplitude = 1},
                                            &options->notes.calibration, options->notes.full_scale);
        ring.radius = 1;
        const struct pair usual = ring_shape_map(&ring, shape->usual);
        ring.radius = fmax(hypot(usual.sin, usual.cos), 1e-3 * options->notes.full_scale);
        return shape->kind == SHAPE_RING
                   ? (struct ring_shape){ring.centre, ring.gain, ring.cross,
                                         fmax(ring.radius, shape->circle.amplitude / 2)}
                   : ring;
    }
    if (value[SETTING_CALIBRATE] == CALIBRATE_AUTO && shape->has_ellipse) {
        return shape->ellipse;
    }
    struct calibration given;
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        given.value[i] = (int32_t)value[SETTING_SIN_OFFSET + i];
    }
    return calibrated(shape->circle, &given, shape->circle.amplitude / METER_NOMINAL_SHARE);
}

static struct calibration measured(const struct track_options *options, const struct shape *shape) {
    if (!shape->has_ellipse || options->settings.value[SETTING_CALIBRATE] == CALIBRATE_OFF) {
        return (struct calibration){{0}};
    }
    const struct ring_shape *ring = &shape->ellipse;
    return (struct calibration){{
        [GAIN_RATIO] = (int32_t)lround(hypot(1, ring->cross) / ring->gain * MILLION),
        [SKEW] = (int32_t)lround(-atan(ring->cross) * 180 / M_PI * MILLION),
    }};
}

static bool is_beyond_limits(const struct calibration *ring, const struct settings *settings) {
    const double ratio = (double)ring->value[GAIN_RATIO] / MILLION;
    return ratio > 0 &&
           (fmax(ratio, 1 / ratio) * MILLION > (double)settings->value[SETTING_MAX_GAIN_RATIO] ||
            abs(ring->value[SKEW]) > settings->value[SETTING_MAX_SKEW]);
}

static struct reading_setup setup_for(const struct track_options *options, struct part *part,
                                      const struct shape *shape) {
    const int64_t *value = options->settings.value;
    const double interval = interval_of(options);
    const uint64_t end = part->end < shape->samples ? part->end : shape->samples;
    const uint64_t samples = end > part->first ? (end - part->first) / part->step : 0;
    const uint32_t longest_gap = (uint32_t)fmin(fmax(LONGEST_GAP / interval, 16), UNWRAP_LAG);
    uint32_t stride = 1;
    while (stride < POLAR_POINTS && samples / stride > EXAMINED_SAMPLES) {
        stride *= 2;
    }
    const struct calibration ring = measured(options, shape);
    return (struct reading_setup){
        .meter = {.source = part_source(part),
                  .settings = &options->settings,
                  .shape = ring_of(options, shape),
                  .follows_drift = value[SETTING_CALIBRATE] == CALIBRATE_AUTO,
                  .full_scale = options->notes.full_scale,
                  .longest_leap = longest_gap,
                  .stride = stride},
        .unwrap = {.order = (unsigned)value[SETTING_ORDER],
                   .longest_gap = longest_gap,
                   .max_acceleration =
                       (double)value[SETTING_MAX_ACCELERATION] * interval * interval},
        .timebase = options->timebase,
        .first = part->first / part->step,
        .is_flattened = shape->is_flattened,
        .starts_at_phase = options->starts_at_phase,
        .flags = (shape->kind == SHAPE_NONE ? SUBNYQ_LOST : 0U) |
                 (is_beyond_limits(&ring, &options->settings) ? FLAG_CALIBRATION : 0U)};
}

static void know_speed(struct reading_setup *setup, double periods_per_second, uint64_t at) {
    setup->unwrap.knows_speed = true;
    setup->unwrap.speed =
        periods_per_second * (double)timebase_period(setup->timebase) * SUBNYQ_STEPS_PER_PERIOD;
    setup->unwrap.speed_at = at;
}

/* For a reading of the whole source. */
static void know_noted_speed(struct reading_setup *setup, const struct track_options *options) {
    const struct recorder_notes *notes = &options->notes;
    if (notes->knows_speed) {
        know_speed(setup, options->settings.value[SETTING_REVERSE] ? -notes->speed : notes->speed,
                   (notes->speed_at + options->decimation / 2) / options->decimation);
    }
}

/* Looks for the first step between two measured samples, from a given one on. */
struct speed_probe {
    uint64_t from;
    int measured; /* samples in a row */
    struct result found;
};

static void probe(struct speed_probe *speed, const struct result *results, size_t count) {
    for (size_t i = 0; i < count && speed->measured < 2; i++) {
        const bool counts =
            results[i].sample >= speed->from && !(results[i].flags & SUBNYQ_NO_SIGNAL);
        speed->measured = counts ? speed->measured + 1 : 0;
        speed->found = results[i];
    }
}

static bool take_probed(void *self, const struct reading_block *block, struct error *error) {
    (void)error;
    probe(self, block->results, block->count);
    return true;
}

/* What fixes the speed of a part may lie outside it. */
static bool find_speed_of_part(struct reading_setup *setup, const struct pair_source *source,
                               const struct track_options *options, const struct shape *shape,
                               struct unwrap_report *report, struct error *error) {
    struct part all = {*source, 0, UINT64_MAX, options->decimation, 0, 0};
    struct reading_setup whole = setup_for(options, &all, shape);
    struct speed_probe speed = {.from = options->first};
    struct reading_report found;
    know_noted_speed(&whole, options);
    if (!reading_run(&whole, &(struct reading_sink){&speed, take_probed}, &found, error)) {
        return false;
    }
    if (speed.measured == 2 && !(speed.found.flags & SUBNYQ_LOST) &&
        found.unwrap.basis != SPEED_UNCLEAR) {
        know_speed(setup, speed.found.velocity / SUBNYQ_STEPS_PER_PERIOD / interval_of(options), 0);
        *report = found.unwrap;
    }
    return true;
}

/* Looks up the travel between two samples. */
struct travel_probe {
    uint64_t from, to;
    int64_t steps;
    int found; /* of the two, with a trusted position */
};

static bool take_travel(void *self, const struct reading_block *block, struct error *error) {
    (void)error;
    struct travel_probe *travel = self;
    for (int is_end = 0; is_end < 2; is_end++) {
        const uint64_t place = (is_end ? travel->to : travel->from) - block->offset;
        if (place < block->count && !(block->results[place].flags & FLAGS_UNTRUSTED)) {
            travel->steps = steps_between(travel->steps, block->results[place].position);
            travel->found++;
        }
    }
    return true;
}

/* A board saw more than it saved: witnesses, and often samples between the pairs. Where a reading
 * of them all trusts another travel than the board's, it slipped somewhere. */
static bool check_travel(struct reading_setup *setup, const struct track_options *options,
                         double *miss, struct error *error) {
    const struct recorder_notes *notes = &options->notes;
    struct travel_probe travel = {.from = notes->speed_at, .to = notes->travel_to};
    if (!reading_run(setup, &(struct reading_sink){&travel, take_travel},
                     &(struct reading_report){0}, error)) {
        return false;
    }
    const double sign = options->settings.value[SETTING_REVERSE] ? -1 : 1;
    const double off = (double)travel.steps / SUBNYQ_STEPS_PER_PERIOD - sign * notes->travel;
    *miss = travel.found == 2 && fabs(off) > 0.5 ? off : 0;
    setup->flags |= *miss != 0 ? SUBNYQ_LOST : 0;
    return true;
}

struct row_stage {
    const struct track_sink *sink;
    bool is_plain;
    struct row_maker maker;
    struct speed_probe speed;
    size_t count;
    struct result rows[ROWS];
};

static bool give_rows(struct row_stage *stage, struct error *error) {
    const size_t count = stage->count;
    stage->count = 0;
    return count == 0 || stage->sink->take(stage->sink->self, stage->rows, count, error);
}

static bool collect_rows(struct row_stage *stage, struct error *error) {
    while (row_maker_next(&stage->maker, &stage->rows[stage->count])) {
        if (++stage->count == ROWS && !give_rows(stage, error)) {
            return false;
        }
    }
    return true;
}

static bool take_samples(void *self, const struct reading_block *block, struct error *error) {
    struct row_stage *stage = self;
    probe(&stage->speed, block->results, block->count);
    if (stage->is_plain) {
        return stage->sink->take(stage->sink->self, block->results, block->count, error);
    }
    for (size_t i = 0; i < block->count; i++) {
        row_maker_add(&stage->maker, &block->results[i], NULL);
        if (!collect_rows(stage, error)) {
            return false;
        }
    }
    return true;
}

static bool make_rows(const struct reading_setup *setup, const struct track_options *options,
                      const struct track_sink *sink, struct track_report *report,
                      struct error *error) {
    const struct row_recipe recipe = track_recipe(options);
    struct row_stage stage = {sink, .is_plain = recipe.stride == 1 && recipe.bandwidth == 0};
    struct reading_report found;
    row_maker_begin(&stage.maker, &recipe);
    if (!reading_run(setup, &(struct reading_sink){&stage, take_samples}, &found, error)) {
        return false;
    }
    report->unwrap = found.unwrap;
    report->unwrap.rest_at += setup->first;
    report->unwrap.other_rest_at += found.unwrap.other_rest_at ? setup->first : 0;
    report->start_speed =
        stage.speed.found.velocity / SUBNYQ_STEPS_PER_PERIOD / interval_of(options);
    if (stage.is_plain) {
        return true;
    }
    row_maker_end(&stage.maker);
    return collect_rows(&stage, error) && give_rows(&stage, error);
}

/* A part is judged by itself, unless only the whole shows a ring. */
static bool find_shape_of_part(struct shape *shape, struct part part,
                               const struct track_options *options, struct error *error) {
    struct shape own;
    part.step = 1;
    const struct pair_source source = part_source(&part);
    if (!shape_find(&own, &source, options->has_centre ? &options->centre : NULL, error)) {
        return false;
    }
    own.samples = shape->samples;
    if ((own.has_ellipse && own.kind == SHAPE_RING) || shape->kind != SHAPE_RING) {
        *shape = own;
    }
    return true;
}

bool track(const struct pair_source *source, const struct track_options *options,
           const struct track_sink *sink, struct track_report *report, struct error *error) {
    struct shape whole;
    memset(report, 0, sizeof *report);
    if (options->shape) {
        whole = *options->shape;
    } else if (!shape_find(&whole, source, options->has_centre ? &options->centre : NULL, error)) {
        return false;
    }
    const uint64_t step = options->decimation, kept = (whole.samples + step - 1) / step;
    const bool is_whole = options->first == 0 && options->end >= kept;
    if (!is_whole && options->first >= kept) {
        return fail_usage(error, "--from: the recording ends at %.9g s",
                          (double)(kept - 1) * interval_of(options));
    }
    struct part part = {*source,
                        options->first * step,
                        options->end < kept ? options->end * step : UINT64_MAX,
                        step,
                        0,
                        0};
    report->shape = whole;
    if (!is_whole && !find_shape_of_part(&report->shape, part, options, error)) {
        return false;
    }
    struct reading_setup setup = setup_for(options, &part, &report->shape);
    report->ring = measured(options, &report->shape);
    report->shape.kind = takes_notes(options, &report->shape) ? SHAPE_RING : report->shape.kind;

    struct unwrap_report outside = {.basis = SPEED_UNCLEAR};
    if (options->has_start_speed) {
        know_speed(&setup, options->start_speed, 0);
    } else if (is_whole) {
        know_noted_speed(&setup, options);
    } else if ((setup.unwrap.order == SUBNYQ_ORDER_AUTO || options->notes.knows_speed) &&
               !find_speed_of_part(&setup, source, options, &whole, &outside, error)) {
        return false;
    }
    const bool has_travel =
        options->notes.travel_to && is_whole && step == 1 && !options->has_start_speed;
    if ((has_travel && !check_travel(&setup, options, &report->misses_travel_by, error)) ||
        (options->learns_harmonics && !periodic_error_learn(&report->harmonics, &setup, error)) ||
        !make_rows(&setup, options, sink, report, error)) {
        return false;
    }
    if (outside.basis != SPEED_UNCLEAR) {
        report->unwrap.basis = outside.basis;
        report->unwrap.rest_at = outside.rest_at;
    }
    return true;
}
