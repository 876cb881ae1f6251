#include "estimator.h"

#include <stdlib.h>
#include <string.h>

#include "fixed.h"

enum {
    SECTOR_SHIFT = 12,
    ENOUGH_POINTS = 5, /* in a sector */
    FEWEST_SECTORS = 10,
    PATIENCE = 128,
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

void estimator_init(struct estimator *estimator) {
    memset(estimator, 0, sizeof *estimator);
    estimator->quick_rounds = 1;
    begin_round(estimator);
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

/* A sample is taken only if its magnitude is near that of the last one in its sector. Spikes fail
 * that, and so does most of a signal that is only noise. */
static void gather(struct estimator *estimator, const struct subnyq_sample *sample) {
    struct estimator_round *round = &estimator->round;
    unsigned index = (sample->word & UINT16_MAX) >> SECTOR_SHIFT;
    struct sector_sums *sector = &round->fit.sectors[index];
    int before = estimator->magnitudes[index];
    estimator->magnitudes[index] = sample->magnitude;
    if (sector->count == ELLIPSE_SECTOR_DEPTH) {
        return;
    }
    if (before != 0 && abs(sample->magnitude - before) > before >> 3) {
        if (--round->agreement < -ELLIPSE_SECTORS) {
            begin_round(estimator);
        }
        return;
    }
    round->agreement++;
    ellipse_add(sector, sample->sin, sample->cos);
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
    if (round->solving ||
        sample->word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD | SUBNYQ_SAMPLE_CLIPPED)) {
        return;
    }
    if (--round->patience == 0) {
        round->patience = PATIENCE;
        round->solving = surrounds(round->occupied);
    }
    if (!round->solving) {
        gather(estimator, sample);
    }
}

/* Variances count in the square of ERROR_UNIT. Four times a sum of four still fits. */
static int32_t square(int32_t error) {
    error = clamp(error, -LARGEST_ERROR, LARGEST_ERROR);
    return error * error;
}

/* The square of the periodic error that one leaves when the other is right. */
static int32_t distance(const struct calibration *a, const struct calibration *b,
                        int32_t amplitude) {
    const int32_t per_offset = fixed_divide(MILLION / ERROR_UNIT, amplitude);
    const int32_t weights[CALIBRATION_VALUES] = {
        [SIN_OFFSET] = per_offset,
        [COS_OFFSET] = per_offset,
        [GAIN_RATIO] = FIXED_ONE / 2 / ERROR_UNIT,
        [SKEW] = FIXED_ONE / (2 * MICRODEGREES_PER_RADIAN / (MILLION / ERROR_UNIT)),
    };
    int32_t sum = 0;
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        sum += square(fixed_multiply(weights[i], a->value[i] - b->value[i]));
    }
    return sum;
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
static bool weigh(struct estimator *estimator, const struct ellipse *fit) {
    const struct ellipse before = estimator->latest;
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
    int32_t disagreement = distance(&fit->shape, &before.shape, fit->amplitude) / 2;
    int32_t noise = estimator->noise;
    estimator->noise +=
        (clamp(disagreement < misfit ? disagreement : misfit, 0, 4 * noise) - noise) / 4 + 1;

    if (is_spoilt(estimator, misfit) || disagreement > square(MOST_UNCERTAINTY / ERROR_UNIT)) {
        return false;
    }

    /* A fade makes a spiral, which looks like an offset of a third of the change in a turn. */
    int32_t surprise = distance(&fit->shape, &estimator->mean, fit->amplitude);
    int32_t fade = square(fixed_multiply(
        fixed_divide(fit->amplitude - before.amplitude, fit->amplitude), MILLION / ERROR_UNIT));
    if (4 * fade > surprise && fade > SIGNIFICANT * noise) {
        return false;
    }
    int32_t variance = disagreement < 4 * misfit ? disagreement : 4 * misfit;
    blend(estimator, &fit->shape, surprise, variance > noise ? variance : noise);
    return true;
}

bool estimator_work(struct estimator *estimator) {
    struct estimator_round *round = &estimator->round;
    if (round->progress == ELLIPSE_BUSY) {
        round->progress = ellipse_solve(&round->fit, &round->ellipse);
        return false;
    }
    bool updated = round->progress == ELLIPSE_FOUND &&
                   round->ellipse.uncertainty <= MOST_UNCERTAINTY &&
                   weigh(estimator, &round->ellipse);
    begin_round(estimator);
    return updated;
}

bool estimator_rules_out(const struct estimator *estimator, const struct calibration *other) {
    return distance(&estimator->mean, other, estimator->latest.amplitude) >
           SIGNIFICANT * estimator->variance + square(NEGLIGIBLE / ERROR_UNIT);
}
