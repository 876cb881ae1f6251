#include "phase_error.h"

_Static_assert(SETTING_HARMONIC_8 - SETTING_HARMONIC_1 + 1 == PHASE_ERROR_CYCLES,
               "the settings must be in the order of their cycles");

enum {
    SINE_BITS = 14,
    QUARTER = 1 << SINE_BITS, /* of a period, in steps */
    SIZE_BITS = 2,            /* below a step */
};

static uint32_t value_of(const struct settings *settings, unsigned cycles) {
    return (uint32_t)settings->value[SETTING_HARMONIC_1 + cycles - 1];
}

bool phase_error_check(const struct settings *settings, struct refusal *refusal) {
    uint32_t sum = 0, steepest = 0;
    unsigned blamed = 1;
    for (unsigned cycles = 1; cycles <= PHASE_ERROR_CYCLES; cycles++) {
        uint32_t slope = value_of(settings, cycles) / HARMONIC_ANGLES * cycles;
        sum += slope;
        if (slope > steepest) {
            steepest = slope;
            blamed = cycles;
        }
    }
    if (sum <= HARMONIC_MOST_MILLIDEGREES) {
        return true;
    }
    uint32_t excess = (sum - HARMONIC_MOST_MILLIDEGREES + blamed - 1) / blamed * HARMONIC_ANGLES;
    uint32_t value = value_of(settings, blamed);
    return setting_refuse(refusal, REFUSED_TOO_HIGH, SETTING_HARMONIC_1 + blamed - 1,
                          value > excess ? value - excess : 0);
}

/* `reverse` negates both the phase and its error, which comes to negating the angles. */
void phase_error_from_settings(struct phase_error *error, const struct settings *settings) {
    for (unsigned i = 0; i < PHASE_ERROR_CYCLES; i++) {
        uint32_t value = value_of(settings, i + 1);
        uint32_t angle = value % HARMONIC_ANGLES * SUBNYQ_STEPS_PER_PERIOD / HARMONIC_ANGLES;
        /* 4096 quarter steps are 5625 millidegrees. */
        error->size[i] = (uint16_t)((value / HARMONIC_ANGLES * 4096 + 5625 / 2) / 5625);
        error->angle[i] = (uint16_t)((int32_t)settings->value[SETTING_REVERSE] ? -angle : angle);
    }
}

/* With SINE_BITS of fraction, from an odd polynomial that is within 0.0003. */
static int32_t sine(uint16_t angle) {
    int32_t x = (int16_t)angle;
    x = x > QUARTER ? 2 * QUARTER - x : x < -QUARTER ? -2 * QUARTER - x : x;
    int32_t square = x * x >> SINE_BITS;
    int32_t factor = 10539 - (1191 * square >> SINE_BITS);
    factor = 25733 - (factor * square >> SINE_BITS);
    return factor * x >> SINE_BITS;
}

int16_t phase_error_at(const struct phase_error *error, unsigned segment) {
    int32_t sum = 1 << (SINE_BITS + SIZE_BITS - 1);
    unsigned turned = 0;
    for (unsigned i = 0; i < PHASE_ERROR_CYCLES; i++) {
        turned += segment * PHASE_SEGMENT_STEPS;
        if (error->size[i]) {
            sum += error->size[i] * sine((uint16_t)(turned + error->angle[i]));
        }
    }
    return (int16_t)(sum >> (SINE_BITS + SIZE_BITS));
}
