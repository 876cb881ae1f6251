#include "sw/host/track/periodic_error.h"

#include <stdlib.h>
#include <string.h>

#include "sw/host/harmonics/radius.h"

/* The ellipse is held only if following its drift never moves the phase by more than this part of
 * the periodic error. */
static const double MOST_WANDER = 0.6;
/* A held ellipse adds no error of its own, so its fit may be so many times less certain. */
static const double HELD_PREFERENCE = 2;

/* What one reading shows. */
struct study {
    struct excerpt excerpt;
    struct radius radius;
    uint64_t lost_samples;
    struct reading_report report;
};

static bool take(void *self, const struct reading_block *block, struct error *error) {
    (void)error;
    struct study *study = self;
    for (size_t i = 0; i < block->count; i++) {
        const struct result *result = &block->results[i];
        const struct meter_group *group = meter_group_of(block->meter, block->offset + i);
        const bool is_measured = !(result->flags & HARMONICS_UNMEASURED);
        struct subnyq_sample sample;
        if (is_measured && meter_sample(group, i % POLAR_POINTS, &sample)) {
            radius_add(&study->radius, (uint16_t)sample.word, sample.magnitude);
        }
        excerpt_add(&study->excerpt,
                    ((double)result->position + (double)block->origin) / SUBNYQ_STEPS_PER_PERIOD,
                    is_measured);
        study->lost_samples += (result->flags & SUBNYQ_LOST) != 0;
    }
    return true;
}

static bool read_through(struct study *study, const struct reading_setup *setup,
                         struct error *error) {
    memset(study, 0, sizeof *study);
    return reading_run(setup, &(struct reading_sink){study, take}, &study->report, error);
}

static bool learn(struct harmonics *learnt, struct study *study, const struct reading_setup *setup,
                  struct error *error) {
    return read_through(study, setup, error) &&
           (harmonics_learn(learnt, &study->excerpt, radius_ripple(&study->radius)) ||
            fail(error, "out of memory"));
}

/* Harmonics make the estimate of the drift wander, and no fixed correction follows that. */
static bool try_held_ellipse(struct periodic_error *periodic, struct study *study,
                             struct reading_setup setup, struct error *error) {
    const double wander = study->report.wander;
    struct harmonics held = {0};
    setup.meter.follows_drift = false;
    if (!learn(&held, study, &setup, error)) {
        return false;
    }
    periodic->holds_ellipse = held.verdict == HARMONICS_FOUND &&
                              wander < MOST_WANDER * series_rms(&held.error) &&
                              (periodic->learnt.verdict != HARMONICS_FOUND ||
                               held.uncertainty < HELD_PREFERENCE * periodic->learnt.uncertainty);
    periodic->learnt = periodic->holds_ellipse ? held : periodic->learnt;
    return true;
}

static bool decide(struct periodic_error *periodic, struct study *study,
                   struct reading_setup *setup, struct error *error) {
    if (!learn(&periodic->learnt, study, setup, error)) {
        return false;
    }
    const uint64_t lost_without = study->lost_samples;
    const enum harmonics_verdict verdict = periodic->learnt.verdict;
    const bool is_final = verdict == HARMONICS_SHORT_TRAVEL || verdict == HARMONICS_NEGLIGIBLE ||
                          verdict == HARMONICS_HARMFUL;
    if (!is_final && setup->meter.follows_drift &&
        !try_held_ellipse(periodic, study, *setup, error)) {
        return false;
    }
    if (periodic->learnt.verdict != HARMONICS_FOUND) {
        return true;
    }
    struct reading_setup corrected = *setup;
    corrected.meter.follows_drift &= !periodic->holds_ellipse;
    corrected.meter.correction = &periodic->learnt.correction;
    if (!read_through(study, &corrected, error)) {
        return false;
    }
    periodic->loses_count = study->lost_samples > lost_without;
    periodic->is_corrected = !periodic->loses_count;
    *setup = periodic->is_corrected ? corrected : *setup;
    return true;
}

bool periodic_error_learn(struct periodic_error *periodic, struct reading_setup *setup,
                          struct error *error) {
    memset(periodic, 0, sizeof *periodic);
    struct study *study = malloc(sizeof *study);
    const bool is_decided =
        study ? decide(periodic, study, setup, error) : fail(error, "out of memory");
    free(study);
    return is_decided;
}
