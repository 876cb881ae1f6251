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
};

bool conditioner_check(const struct settings *settings, struct refusal *refusal) {
    int64_t least = settings->value[SETTING_MIN_AMPLITUDE];
    return settings->value[SETTING_MAX_AMPLITUDE] > least ||
           setting_refuse(refusal, REFUSED_TOO_LOW, SETTING_MAX_AMPLITUDE, least + 1);
}

static int32_t part_of(int32_t whole, int64_t millionths) {
    return fixed_multiply(fixed_divide((int32_t)millionths, MILLION), whole);
}

/* The corrected sine is (sin - its offset) / (ratio cos(skew)) - (cos - its offset) tan(skew). The
 * series are within 1e-5 up to 20 degrees. */
static void aim(struct conditioner *conditioner) {
    static const struct calibration none = {{[GAIN_RATIO] = MILLION}};
    const int32_t *value =
        (conditioner->mode == CALIBRATE_OFF ? &none : &conditioner->calibration)->value;
    int32_t skew = fixed_divide(value[SKEW], MICRODEGREES_PER_RADIAN);
    int32_t square = fixed_multiply(skew, skew);
    int32_t cosine = fixed_multiply_add(square, FIXED_ONE / 24, -FIXED_ONE / 2);
    cosine = fixed_multiply_add(square, cosine, FIXED_ONE);
    int32_t sine = fixed_multiply_add(square, FIXED_ONE / 120, -FIXED_ONE / 6);
    sine = fixed_multiply(skew, fixed_multiply_add(square, sine, FIXED_ONE));

    int32_t sign = conditioner->reverse ? -1 : 1;
    int32_t gain = fixed_divide(MILLION, fixed_multiply(cosine, value[GAIN_RATIO]));
    int32_t cross = -fixed_divide(sine, cosine);
    int32_t bias =
        fixed_multiply(gain, value[SIN_OFFSET]) + fixed_multiply(cross, value[COS_OFFSET]);
    struct phase_bank *goal = &conditioner->goal;
    goal->gain = (int16_t)(sign * fixed_multiply(gain, PHASE_UNIT_GAIN));
    goal->cross = (int16_t)(sign * fixed_multiply(cross, PHASE_UNIT_GAIN));
    goal->sin_bias = (int16_t)(-sign * part_of(FULL_SCALE, bias));
    goal->cos_bias = (int16_t)-part_of(FULL_SCALE, value[COS_OFFSET]);
    conditioner->settled = false;
}

static void set_thresholds(struct conditioner *conditioner, const int64_t *value) {
    struct phase_bank *goal = &conditioner->goal;
    goal->faint_below = (uint16_t)part_of(PHASE_FULL_SCALE_MAGNITUDE, value[SETTING_MIN_AMPLITUDE]);
    goal->loud_above = (uint16_t)part_of(PHASE_FULL_SCALE_MAGNITUDE, value[SETTING_MAX_AMPLITUDE]);
    goal->clipped_from = (uint16_t)part_of(FULL_SCALE, value[SETTING_CLIP_LEVEL]);
    conditioner->health.weak_below =
        part_of(PHASE_FULL_SCALE_MAGNITUDE, value[SETTING_WEAK_AMPLITUDE]);

    int32_t offset = (int32_t)value[SETTING_MAX_OFFSET];
    int32_t ratio = (int32_t)value[SETTING_MAX_GAIN_RATIO];
    int32_t skew = (int32_t)value[SETTING_MAX_SKEW];
    int32_t inverse = fixed_multiply(fixed_divide(MILLION, ratio), MILLION);
    conditioner->lowest = (struct calibration){{-offset, -offset, inverse, -skew}};
    conditioner->highest = (struct calibration){{offset, offset, ratio, skew}};
}

static void forget_estimate(struct conditioner *conditioner) {
    conditioner->flags &= ~(uint32_t)FLAG_CALIBRATION;
    conditioner->estimate_waits = false;
    estimator_init(&conditioner->estimator);
}

void conditioner_configure(struct conditioner *conditioner, const struct settings *settings) {
    const int64_t *value = settings->value;
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        conditioner->calibration.value[i] = (int32_t)value[SETTING_SIN_OFFSET + i];
    }
    conditioner->mode = (enum calibrate_mode)value[SETTING_CALIBRATE];
    conditioner->reverse = value[SETTING_REVERSE];
    conditioner->steps_per_radian =
        value[SETTING_ORDER] >= FIRST_TOUCHY_ORDER ? TOUCHY_STEPS_PER_RADIAN : STEPS_PER_RADIAN;
    if (conditioner->mode == CALIBRATE_OFF) {
        forget_estimate(conditioner);
    }
    set_thresholds(conditioner, value);
    aim(conditioner);
}

void conditioner_export(const struct conditioner *conditioner, struct settings *settings) {
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        settings->value[SETTING_SIN_OFFSET + i] = conditioner->calibration.value[i];
    }
}

void conditioner_start(struct conditioner *conditioner) {
    conditioner->bank = conditioner->goal;
    conditioner->settled = true;
    conditioner->flags = 0;
    conditioner->health = (struct health){.weak_below = conditioner->health.weak_below};
    forget_estimate(conditioner);
}

void conditioner_learn(struct conditioner *conditioner, const struct subnyq_sample *sample) {
    health_observe(&conditioner->health, sample);
    conditioner->flags =
        (conditioner->flags & FLAG_CALIBRATION) | (conditioner->health.is_weak ? FLAG_WEAK : 0U);
    if (conditioner->mode != CALIBRATE_OFF) {
        estimator_observe(&conditioner->estimator, sample);
    }
}

static void take_estimate(struct conditioner *conditioner) {
    const struct estimator *estimator = &conditioner->estimator;
    struct calibration allowed;
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        allowed.value[i] = clamp(estimator->mean.value[i], conditioner->lowest.value[i],
                                 conditioner->highest.value[i]);
    }
    if (memcmp(&allowed, &estimator->mean, sizeof allowed) == 0) {
        conditioner->flags &= ~(uint32_t)FLAG_CALIBRATION;
    } else if (estimator_rules_out(estimator, &allowed)) {
        conditioner->flags |= FLAG_CALIBRATION;
    }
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
    } else if (conditioner->estimator.round.solving) {
        conditioner->estimate_waits = estimator_work(&conditioner->estimator);
    } else {
        return false;
    }
    return true;
}

/* So many steps keep each within its size, wherever on the circle the next sample falls. */
static int32_t steps_to_goal(const struct conditioner *conditioner) {
    const struct phase_bank *from = &conditioner->bank;
    const struct phase_bank *to = &conditioner->goal;
    const int32_t level_per_code = HEALTH_LEVEL_SCALE * PHASE_FULL_SCALE_MAGNITUDE / FULL_SCALE + 1;
    int32_t amplitude = conditioner->health.level / level_per_code;
    amplitude = amplitude > LEAST_AMPLITUDE ? amplitude : LEAST_AMPLITUDE;
    int32_t shift = abs(to->sin_bias - from->sin_bias) + abs(to->cos_bias - from->cos_bias);
    int32_t bend = abs(to->gain - from->gain) + abs(to->cross - from->cross);
    int32_t angle = shift * PHASE_UNIT_GAIN / amplitude + bend; /* a radian is PHASE_UNIT_GAIN */
    return 1 + angle * conditioner->steps_per_radian / PHASE_UNIT_GAIN;
}

static int16_t approach(int16_t from, int16_t to, int32_t steps) {
    return (int16_t)(from + (to - from) / steps);
}

bool conditioner_step(struct conditioner *conditioner) {
    if (conditioner->settled) {
        return false;
    }
    int32_t steps = steps_to_goal(conditioner);
    const struct phase_bank from = conditioner->bank;
    struct phase_bank next = conditioner->goal;
    next.gain = approach(from.gain, next.gain, steps);
    next.cross = approach(from.cross, next.cross, steps);
    next.sin_bias = approach(from.sin_bias, next.sin_bias, steps);
    next.cos_bias = approach(from.cos_bias, next.cos_bias, steps);
    conditioner->bank = next;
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
