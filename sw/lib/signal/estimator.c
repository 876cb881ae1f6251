#include "estimator.h"

#include <stdlib.h>
#include <string.h>

enum {
    CODE = 1 << CIRCLE_MAP_CODE_BITS,
    FAR_OUT = CIRCLE_MAP_RADIAN * 2 / 3, /* for a view; an outline is better than that */
    ENOUGH_POINTS = 5,                   /* in a sector */
    FEWEST_SECTORS = 10,
    PATIENCE = 128,
    FIRST_PAUSE = 48, /* samples for which the outline rests, to save time: about a quick round */
    PAUSE = 256,      /* after a fit, about a full round */
    MOST_UNCERTAINTY = 50000, /* microradians: radii scattered by 7 % */
    NEGLIGIBLE = 100,         /* microradians: about the resolution of a bank and of the phase */
    ERROR_UNIT = 16,          /* microradians */
    LARGEST_ERROR = 1 << 13,  /* in that unit */
    UNCONFIRMED = 16,         /* times its uncertainty, for the first fit */
    SPOILT = 64,              /* times the usual misfit, as a variance */
    CHANGED = 8,              /* variances; a greater surprise makes the filter forget */
    HARMLESS = 5000,          /* microradians of uncertainty; a fast drift makes less */
    QUICK_ROUNDS = 2,         /* after a change; like the first, they end as soon as they may */
    MEMORY_ROUNDS = 64,
    SIGNIFICANT = 4, /* variances; noise exceeds this in 3 of 1000 fits */
};

static void begin_round(struct estimator *estimator) {
    memset(&estimator->round, 0, sizeof estimator->round);
    estimator->round.patience = PATIENCE;
}

/* Only between rounds. The offsets are cut to whole codes. */
static void set_view(struct estimator *estimator, const struct circle_map *map) {
    estimator->view = *map;
    estimator->view_sin = map->sin_offset / CODE;
    estimator->view_cos = map->cos_offset / CODE;
    estimator->view.sin_offset = estimator->view_sin * CODE;
    estimator->view.cos_offset = estimator->view_cos * CODE;
}

void estimator_init(struct estimator *estimator, const struct circle_map *guess) {
    memset(estimator, 0, sizeof *estimator);
    estimator->quick_rounds = 1;
    estimator->outline_pause = FIRST_PAUSE;
    set_view(estimator, guess);
    begin_round(estimator);
}

void estimator_set_least_amplitude(struct estimator *estimator, uint16_t codes) {
    estimator->faint_below = (uint32_t)codes * codes;
}

/* No two empty sectors may be neighbours. That refuses arcs, and speeds at which a few points
 * repeat: harmonics would pass for an ellipse there. */
static bool surrounds(uint32_t occupied) {
    const uint32_t all = (1U << ELLIPSE_SECTORS) - 1;
    if (((occupied | occupied << 1 | occupied >> (ELLIPSE_SECTORS - 1)) & all) != all) {
        return false;
    }
    int sectors = 0;
    for (; occupied; occupied &= occupied - 1) {
        sectors++;
    }
    return sectors >= FEWEST_SECTORS;
}

/* Counts from the positive x axis. 5 / 12 is the tangent of one sector. */
static unsigned sector_of(int32_t y, int32_t x) {
    _Static_assert(ELLIPSE_SECTORS == 16, "a quadrant has four sectors");
    int32_t up = abs(y);
    int32_t across = abs(x);
    int index = (12 * up > 5 * across) + (up > across) + (5 * up > 12 * across);
    index = x < 0 ? ELLIPSE_SECTORS / 2 - 1 - index : index;
    return (unsigned)(y < 0 ? ELLIPSE_SECTORS - 1 - index : index);
}

static void turn_away(struct estimator *estimator) {
    if (--estimator->round.agreement < -ELLIPSE_SECTORS) {
        begin_round(estimator);
    }
}

/* A point is taken only if its radius is within an eighth of that of the last one in its sector.
 * Spikes fail that, and so does most of a signal that is only noise. Faint points count against the
 * round too, or the fringe of a cloud of noise would pass for a ring. */
static void gather(struct estimator *estimator, int32_t y, int32_t x) {
    struct estimator_round *round = &estimator->round;
    uint32_t now = (uint32_t)(x * x) + (uint32_t)(y * y);
    if (now < estimator->faint_below) {
        turn_away(estimator);
        return;
    }
    unsigned index = sector_of(y, x);
    struct sector_sums *sector = &round->fit.sectors[index];
    uint32_t before = estimator->squares[index];
    estimator->squares[index] = now;
    if (sector->count == ELLIPSE_SECTOR_DEPTH) {
        return;
    }
    if (before != 0 && (now > before ? now - before : before - now) > before / 4) {
        turn_away(estimator);
        return;
    }
    round->agreement++;
    ellipse_add(sector, y, x);
    if (sector->count == 1) {
        round->occupied |= 1U << index;
        round->patience = PATIENCE;
        round->solving = estimator->quick_rounds > 0 && surrounds(round->occupied);
    } else if (sector->count == ENOUGH_POINTS) {
        round->solving = ++round->deep_sectors == ELLIPSE_SECTORS;
    }
}

void estimator_observe(struct estimator *estimator, const struct subnyq_sample *sample) {
    struct estimator_round *round = &estimator->round;
    if (round->solving || sample->word & SUBNYQ_SAMPLE_CLIPPED) {
        return;
    }
    if (estimator->outline_pause > 0) {
        estimator->outline_pause--;
    } else if (!estimator->outline_waits) {
        estimator->outline_waits = outline_add(&estimator->outline, sample->sin, sample->cos);
    }
    if (--round->patience == 0) {
        round->patience = PATIENCE;
        round->solving = surrounds(round->occupied);
    }
    /* The upper word of a product is free, while a small core shifts one bit at a time. */
    const int32_t to_upper_word = 1 << (32 - FIXED_BITS);
    int32_t x = sample->cos - estimator->view_cos;
    int32_t rise = (sample->sin - estimator->view_sin) * to_upper_word;
    int32_t run = x * to_upper_word;
    int32_t y = (int32_t)(((int64_t)estimator->view.gain * rise +
                           (int64_t)estimator->view.cross * run + INT32_MAX) >>
                          32);
    if (!round->solving && x >= INT16_MIN && x <= INT16_MAX && y >= INT16_MIN && y <= INT16_MAX) {
        gather(estimator, y, x);
    }
}

/* Variances count in the square of ERROR_UNIT. Four times a sum of five still fits. */
static int32_t square(int32_t error) {
    error = clamp(error, -LARGEST_ERROR, LARGEST_ERROR);
    return error * error;
}

/* The square of the periodic error that one leaves when the other is right. It is measured in the
 * view, since a thin ellipse magnifies every error. */
static int32_t distance(const struct estimator *estimator, const struct calibration *a,
                        const struct calibration *b) {
    const struct circle_map *view = &estimator->view;
    const int32_t per_offset = fixed_divide(MILLION / ERROR_UNIT, estimator->latest.amplitude);
    const int32_t per_skew = FIXED_ONE / (2 * MICRODEGREES_PER_RADIAN / (MILLION / ERROR_UNIT));
    int32_t change[CALIBRATION_VALUES];
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        change[i] = a->value[i] - b->value[i];
    }
    int32_t rise = fixed_multiply_add(view->gain, change[SIN_OFFSET],
                                      fixed_multiply(view->cross, change[COS_OFFSET]));
    int32_t skew = fixed_multiply(per_skew, change[SKEW]);
    return square(fixed_multiply(per_offset, rise)) +
           square(fixed_multiply(per_offset, change[COS_OFFSET])) +
           square(fixed_multiply(view->gain / 2 / ERROR_UNIT, change[GAIN_RATIO])) + square(skew) +
           square(fixed_multiply(view->cross, skew));
}

/* A Kalman filter with one variance for all four values. */
static void blend(struct estimator *estimator, const struct calibration *fit, int32_t surprise,
                  int32_t variance) {
    int32_t prior = estimator->variance + estimator->variance / MEMORY_ROUNDS + 1;
    if (surprise > CHANGED * (prior + variance)) {
        prior = surprise;
        estimator->quick_rounds = QUICK_ROUNDS;
    }
    int32_t share = fixed_divide(prior, prior + variance);
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        int32_t *mean = &estimator->mean.value[i];
        *mean = fixed_multiply_add(share, fit->value[i] - *mean, *mean);
    }
    estimator->variance = fixed_multiply(share, variance);
}

/* A misfit far above the usual one is a fault's. If it lasts, it slowly becomes the usual one. */
static bool is_spoilt(struct estimator *estimator, int32_t misfit) {
    int32_t usual = estimator->usual_misfit;
    bool spoilt = misfit / SPOILT > usual && misfit > square(HARMLESS / ERROR_UNIT);
    estimator->usual_misfit = spoilt ? usual + usual / 8 + 1 : (usual + misfit + 1) / 2;
    return spoilt;
}

/* A round with a fault in it can fit the wrong ellipse well, so a fit counts only as far as the one
 * before agrees with it. The first counts only if it is very clean. */
static bool weigh(struct estimator *estimator, const struct estimate *fit) {
    const struct estimate before = estimator->latest;
    int32_t misfit = square(fit->uncertainty / ERROR_UNIT);
    estimator->latest = *fit;
    estimator->quick_rounds -= estimator->quick_rounds > 0;
    if (before.amplitude == 0) {
        estimator->mean = fit->shape;
        estimator->variance = square(fit->uncertainty * UNCONFIRMED / ERROR_UNIT);
        estimator->noise = estimator->usual_misfit = misfit;
        return fit->uncertainty < MOST_UNCERTAINTY / UNCONFIRMED;
    }

    /* Harmonics add to the misfit, and drift to the disagreement. Noise adds to both. */
    int32_t disagreement = distance(estimator, &fit->shape, &before.shape) / 2;
    int32_t noise = estimator->noise;
    estimator->noise +=
        (clamp(disagreement < misfit ? disagreement : misfit, 0, 4 * noise) - noise) / 4 + 1;

    int32_t change = square(fixed_multiply(
        fixed_divide(fit->amplitude - before.amplitude, fit->amplitude), MILLION / ERROR_UNIT));
    int32_t fade = change > estimator->last_fade ? change : estimator->last_fade;
    estimator->last_fade = change;

    if (is_spoilt(estimator, misfit) || disagreement > square(MOST_UNCERTAINTY / ERROR_UNIT)) {
        return false;
    }

    /* A fade makes a spiral, which looks like an offset of a third of the change in a turn. The
     * two ends of a dip can spoil two rounds alike, so the change before counts too. */
    int32_t surprise = distance(estimator, &fit->shape, &estimator->mean);
    if (4 * fade > surprise && fade > SIGNIFICANT * noise) {
        return false;
    }
    int32_t variance = disagreement < 4 * misfit ? disagreement : 4 * misfit;
    blend(estimator, &fit->shape, surprise, variance > noise ? variance : noise);
    return true;
}

/* Takes the round's ellipse from the view back to the ADC's codes. A vibration at two amplitudes
 * draws two arcs, whose outline can pass for a ring; but they leave two gaps, and fit it loosely.
 */
static bool describe(struct estimator *estimator) {
    const struct ellipse *ellipse = &estimator->round.ellipse;
    struct circle_map map = circle_map_chain(&estimator->view, &ellipse->map);
    bool may_be_arcs =
        estimator->view_is_rough && estimator->round.fit.equations < ELLIPSE_SECTORS - 1;
    if (may_be_arcs && ellipse->uncertainty > HARMLESS) {
        estimator->quick_rounds = 0; /* a longer round may close the gaps */
        return false;
    }
    if (ellipse->uncertainty > MOST_UNCERTAINTY || !circle_map_is_measurable(&map)) {
        return false;
    }
    estimator->round.estimate =
        (struct estimate){circle_map_calibration(&map), fixed_multiply(ellipse->radius, MILLION),
                          ellipse->uncertainty};
    return true;
}

static enum estimator_progress solve(struct estimator *estimator) {
    struct estimator_round *round = &estimator->round;
    if (round->progress == ELLIPSE_BUSY) {
        round->progress = ellipse_solve(&round->fit, &round->ellipse);
        return ESTIMATOR_BUSY;
    }
    bool is_described = round->estimate.amplitude != 0;
    if (!is_described && round->progress == ELLIPSE_FOUND && describe(estimator)) {
        return ESTIMATOR_BUSY;
    }
    bool updated = is_described && weigh(estimator, &round->estimate);
    if (updated) {
        estimator->ring = circle_map_of(&estimator->mean);
        estimator->radius = round->ellipse.radius;
        estimator->view_is_rough = false;
        estimator->outline_pause = PAUSE;
        set_view(estimator, &estimator->ring);
    }
    begin_round(estimator);
    return updated ? ESTIMATOR_UPDATED : ESTIMATOR_BUSY;
}

/* An outline moves only the view. It is too rough, and too easily misled, to correct by. */
static void check_view(struct estimator *estimator) {
    struct circle_map map;
    int32_t radius;
    int32_t tolerance = estimator->view_is_rough ? FAR_OUT / 4 : FAR_OUT;
    if (outline_ellipse(&estimator->outline, &map, &radius) &&
        (uint32_t)(radius / CODE * (radius / CODE)) >= estimator->faint_below &&
        circle_map_distance(&map, &estimator->view, radius) > tolerance) {
        set_view(estimator, &map);
        memset(estimator->squares, 0, sizeof estimator->squares);
        estimator->view_is_rough = true;
        estimator->quick_rounds = 1;
        begin_round(estimator);
    }
    estimator->outline.moves = 0;
    estimator->outline_waits = false;
}

enum estimator_progress estimator_work(struct estimator *estimator) {
    if (estimator->round.solving) {
        return solve(estimator);
    }
    if (!estimator->outline_waits) {
        return ESTIMATOR_IDLE;
    }
    check_view(estimator);
    return ESTIMATOR_BUSY;
}

bool estimator_rules_out(const struct estimator *estimator, const struct calibration *other) {
    return distance(estimator, &estimator->mean, other) >
           SIGNIFICANT * estimator->variance + square(NEGLIGIBLE / ERROR_UNIT);
}
