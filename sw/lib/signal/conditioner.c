#include "conditioner.h"

#include <stdlib.h>
#include <string.h>

#include "fixed.h"

_Static_assert(SETTING_SKEW - SETTING_SIN_OFFSET == SKEW &&
                   SETTING_GAIN_RATIO - SETTING_SIN_OFFSET == GAIN_RATIO,
               "the settings must be in the order of struct calibration");

enum {
    FULL_SCALE = 1 << 15,
    /* A step of the phase shows in the residual up to 6 times as large at order 5, and 35 times at
     * order 8. Either way these keep it under 0.05 period. */
    FIRST_TOUCHY_ORDER = 6,
    STEPS_PER_RADIAN = 32,
    TOUCHY_STEPS_PER_RADIAN = 128,
    LEAST_AMPLITUDE = FULL_SCALE / 32, /* assumed for the size of a step */
    RIM = 16, /* within 1 part in so many of a ring's radius, the origin may be outside it */
};

bool conditioner_check(const struct settings *settings, struct refusal *refusal) {
    int32_t least = (int32_t)settings->value[SETTING_MIN_AMPLITUDE];
    return (int32_t)settings->value[SETTING_MAX_AMPLITUDE] > least ||
           setting_refuse(refusal, REFUSED_TOO_LOW, SETTING_MAX_AMPLITUDE, least + 1);
}

static int32_t part_of(int32_t whole, int64_t millionths) {
    return fixed_multiply(fixed_divide((int32_t)millionths, MILLION), whole);
}

static void aim(struct conditioner *conditioner) {
    static const struct circle_map none = {.gain = FIXED_ONE};
    conditioner->goal_map =
        conditioner->mode == CALIBRATE_OFF ? none : circle_map_of(&conditioner->calibration);
    circle_map_to_bank(&conditioner->goal_map, conditioner->reverse, &conditioner->goal);
    conditioner->settled = false;
}

static void set_thresholds(struct conditioner *conditioner, const int64_t *value) {
    struct phase_bank *goal = &conditioner->goal;
    goal->faint_below = (uint16_t)part_of(PHASE_FULL_SCALE_MAGNITUDE, value[SETTING_MIN_AMPLITUDE]);
    goal->loud_above = (uint16_t)part_of(PHASE_FULL_SCALE_MAGNITUDE, value[SETTING_MAX_AMPLITUDE]);
    goal->clipped_from = (uint16_t)part_of(FULL_SCALE, value[SETTING_CLIP_LEVEL]);
    conditioner->health.weak_below =
        part_of(PHASE_FULL_SCALE_MAGNITUDE, value[SETTING_WEAK_AMPLITUDE]);

    conditioner->least_amplitude = (uint16_t)part_of(FULL_SCALE, value[SETTING_MIN_AMPLITUDE]);
    estimator_set_least_amplitude(&conditioner->estimator, conditioner->least_amplitude);

    int32_t offset = (int32_t)value[SETTING_MAX_OFFSET];
    int32_t ratio = (int32_t)value[SETTING_MAX_GAIN_RATIO];
    int32_t skew = (int32_t)value[SETTING_MAX_SKEW];
    int32_t inverse = fixed_multiply(fixed_divide(MILLION, ratio), MILLION);
    conditioner->lowest = (struct calibration){{-offset, -offset, inverse, -skew}};
    conditioner->highest = (struct calibration){{offset, offset, ratio, skew}};
}

static void set_flag(struct conditioner *conditioner, uint32_t flag, bool stands) {
    conditioner->calibration_flags = (conditioner->calibration_flags & ~flag) | (stands ? flag : 0);
}

static void forget_estimate(struct conditioner *conditioner) {
    conditioner->calibration_flags = 0;
    conditioner->estimate_waits = false;
    estimator_init(&conditioner->estimator, &conditioner->goal_map);
    estimator_set_least_amplitude(&conditioner->estimator, conditioner->least_amplitude);
}

void conditioner_configure(struct conditioner *conditioner, const struct settings *settings) {
    const int64_t *value = settings->value;
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        conditioner->calibration.value[i] = (int32_t)value[SETTING_SIN_OFFSET + i];
    }
    conditioner->mode = (enum calibrate_mode)value[SETTING_CALIBRATE];
    conditioner->reverse = (int32_t)value[SETTING_REVERSE];
    conditioner->steps_per_radian = (int32_t)value[SETTING_ORDER] >= FIRST_TOUCHY_ORDER
                                        ? TOUCHY_STEPS_PER_RADIAN
                                        : STEPS_PER_RADIAN;
    set_thresholds(conditioner, value);
    aim(conditioner);
    if (conditioner->mode == CALIBRATE_OFF) {
        forget_estimate(conditioner);
    }
}

void conditioner_export(const struct conditioner *conditioner, struct settings *settings) {
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        settings->value[SETTING_SIN_OFFSET + i] = conditioner->calibration.value[i];
    }
}

struct calibration conditioner_measured(const struct conditioner *conditioner) {
    return conditioner->estimator.radius ? conditioner->estimator.mean : (struct calibration){{0}};
}

void conditioner_start(struct conditioner *conditioner) {
    conditioner->map = conditioner->goal_map;
    conditioner->bank = conditioner->goal;
    conditioner->settled = true;
    conditioner->flags = 0;
    conditioner->health = (struct health){.weak_below = conditioner->health.weak_below};
    forget_estimate(conditioner);
}

void conditioner_learn(struct conditioner *conditioner, const struct subnyq_sample *sample) {
    health_observe(&conditioner->health, sample);
    conditioner->flags =
        conditioner->calibration_flags | (conditioner->health.is_weak ? FLAG_WEAK : 0U);
    if (conditioner->mode != CALIBRATE_OFF) {
        estimator_observe(&conditioner->estimator, sample);
    }
}

/* While the bank's origin is outside the measured ring, the phase does not go round, and periods go
 * uncounted. So a correction that brings it inside cannot rescue the count. */
static void check_origin(struct conditioner *conditioner) {
    const struct estimator *estimator = &conditioner->estimator;
    int32_t reach = circle_map_reach(&estimator->ring, &conditioner->map);
    set_flag(conditioner, FLAG_OFF_CENTRE, reach > estimator->radius - estimator->radius / RIM);
}

static void take_estimate(struct conditioner *conditioner) {
    const struct estimator *estimator = &conditioner->estimator;
    struct calibration allowed;
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        allowed.value[i] = clamp(estimator->mean.value[i], conditioner->lowest.value[i],
                                 conditioner->highest.value[i]);
    }
    if (memcmp(&allowed, &estimator->mean, sizeof allowed) == 0) {
        set_flag(conditioner, FLAG_CALIBRATION, false);
    } else if (estimator_rules_out(estimator, &allowed)) {
        set_flag(conditioner, FLAG_CALIBRATION, true);
    }
    check_origin(conditioner);
    if (conditioner->mode == CALIBRATE_AUTO &&
        estimator_rules_out(estimator, &conditioner->calibration)) {
        conditioner->calibration = allowed;
        aim(conditioner);
    }
}

bool conditioner_work(struct conditioner *conditioner) {
    if (conditioner->estimate_waits) {
        conditioner->estimate_waits = false;
        take_estimate(conditioner);
        return true;
    }
    enum estimator_progress progress = estimator_work(&conditioner->estimator);
    conditioner->estimate_waits = progress == ESTIMATOR_UPDATED;
    return progress != ESTIMATOR_IDLE;
}

/* So many steps keep each within its size, wherever on the circle the next sample falls. */
static int32_t steps_to_goal(const struct conditioner *conditioner) {
    const int32_t level_per_code = HEALTH_LEVEL_SCALE * PHASE_FULL_SCALE_MAGNITUDE / FULL_SCALE + 1;
    int32_t amplitude = conditioner->health.level / level_per_code;
    amplitude = amplitude > LEAST_AMPLITUDE ? amplitude : LEAST_AMPLITUDE;
    int32_t angle = circle_map_distance(&conditioner->map, &conditioner->goal_map,
                                        amplitude << CIRCLE_MAP_CODE_BITS);
    return 1 + angle * conditioner->steps_per_radian / CIRCLE_MAP_RADIAN;
}

bool conditioner_step(struct conditioner *conditioner) {
    if (conditioner->settled) {
        return false;
    }
    /* Once the flag is out, the track is lost, and small steps would save nothing. */
    bool is_lost = conditioner->calibration_flags & conditioner->flags & FLAG_OFF_CENTRE;
    int32_t steps = is_lost ? 1 : steps_to_goal(conditioner);
    circle_map_approach(&conditioner->map, &conditioner->goal_map, steps);
    conditioner->bank = conditioner->goal;
    circle_map_to_bank(&conditioner->map, conditioner->reverse, &conditioner->bank);
    if (conditioner->calibration_flags & FLAG_OFF_CENTRE) {
        check_origin(conditioner);
    }
    conditioner->settled = steps == 1;
    return true;
}

struct subnyq_sample conditioner_measure(struct conditioner *conditioner, int16_t sin,
                                         int16_t cos) {
    struct subnyq_sample sample = phase_measure(&conditioner->bank, sin, cos);
    conditioner_learn(conditioner, &sample);
    conditioner_work(conditioner);
    if (++conditioner->samples_since_step == CONDITIONER_STEP_SAMPLES) {
        conditioner->samples_since_step = 0;
        conditioner_step(conditioner);
    }
    return sample;
}
