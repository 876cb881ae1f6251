/* Calibration and signal health in one: settings and samples in, a bank and flags out.
 * It serves the firmware and `subnyq track` alike. */
#ifndef SUBNYQ_CONDITIONER_H
#define SUBNYQ_CONDITIONER_H

#include "../protocol/flags.h"
#include "../protocol/settings.h"
#include "estimator.h"
#include "health.h"
#include "phase.h"

/* Samples from one change of the bank to the next, so that the predictor sees one at a time. */
#define CONDITIONER_STEP_SAMPLES (SUBNYQ_ORDER_MAX + 1)

enum calibrate_mode {
    CALIBRATE_OFF,
    CALIBRATE_AUTO,
    CALIBRATE_FROZEN,
};

/* Starts as all zeros. Read `bank` and `flags`; the rest is private. */
struct conditioner {
    struct phase_bank bank;
    uint32_t flags; /* of FLAG_WEAK, FLAG_CALIBRATION and FLAG_OFF_CENTRE, those that stand */

    struct phase_bank goal;
    struct circle_map map, goal_map; /* those of `bank` and `goal`, before rounding */
    uint32_t calibration_flags;      /* FLAG_CALIBRATION and FLAG_OFF_CENTRE, by the estimate */
    uint16_t least_amplitude;        /* codes */
    struct calibration calibration, lowest, highest;
    enum calibrate_mode mode;
    bool reverse, settled, estimate_waits;
    int32_t steps_per_radian;
    unsigned samples_since_step;
    struct health health;
    struct estimator estimator;
};

/* Refuses settings that contradict each other. */
bool conditioner_check(const struct settings *settings, struct refusal *refusal);

/* The calibration becomes that in the settings: to keep what was learnt, export it into them first.
 * The first call, and a new direction, must be followed by conditioner_start(). */
void conditioner_configure(struct conditioner *conditioner, const struct settings *settings);

void conditioner_export(const struct conditioner *conditioner, struct settings *settings);

/* The signal's latest measured values, whatever the limits allow. All zeros before the first. */
struct calibration conditioner_measured(const struct conditioner *conditioner);

/* Begins a new track, with the whole calibration in the bank at once. */
void conditioner_start(struct conditioner *conditioner);

/* For a processor with time for every sample: phase_measure(), and then all of the following. */
struct subnyq_sample conditioner_measure(struct conditioner *conditioner, int16_t sin, int16_t cos);

/* Takes any selection of the samples, in their order. */
void conditioner_learn(struct conditioner *conditioner, const struct subnyq_sample *sample);

/* Does a short step of the estimate. Returns false if there was none to do. */
bool conditioner_work(struct conditioner *conditioner);

/* Moves the bank a small step towards the calibration. Returns false if it is there. */
bool conditioner_step(struct conditioner *conditioner);

#endif
