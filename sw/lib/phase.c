/* Follows rtl/acquisition/measure.v and cordic.v, which explain the arithmetic. */
#include "phase.h"

enum {
    GAIN_BITS = 14,
    GUARD_BITS = 2,
    ANGLE_GUARD_BITS = 4,
    ROTATIONS = 17,
    STRETCHING_ROTATIONS = 7,
};

/* atan(2^-i), in 2^-20 of a period. */
static const int32_t angles[ROTATIONS] = {
    131072, 77376, 40884, 20753, 10417, 5213, 2607, 1304, 652, 326, 163, 81, 41, 20, 10, 5, 3,
};

/* `mask` is 0 or -1. A branch here would be mispredicted every other time. */
static inline int32_t negate_if(int32_t mask, int32_t value) {
    return (value ^ mask) - mask;
}

static inline int32_t size_of(int32_t value) {
    return value ^ (value >> 31);
}

struct subnyq_sample phase_measure(const struct phase_bank *bank, int16_t sin, int16_t cos) {
    const int64_t sum = (int64_t)sin * bank->gain + (int64_t)cos * bank->cross +
                        (int64_t)bank->sin_bias * PHASE_UNIT_GAIN;
    int32_t y = (int32_t)(sum >> (GAIN_BITS - GUARD_BITS));
    int32_t x = (cos + bank->cos_bias) * (1 << GUARD_BITS);
    const int32_t left = x >> 31;
    int32_t angle = (1 << (ANGLE_GUARD_BITS - 1)) + (left & 0x8000 << ANGLE_GUARD_BITS);

#pragma GCC unroll 17
    for (int i = 0; i < ROTATIONS; i++) {
        const int32_t back = (y >> 31) ^ left;
        const int32_t stretch = i < STRETCHING_ROTATIONS ? y >> (2 * i) : 0;
        y = 2 * (y - negate_if(back, x));
        x += negate_if(back, stretch);
        angle += negate_if(back, angles[i]);
    }

    const uint16_t magnitude = (uint16_t)(size_of(x) >> (GUARD_BITS + 2));
    const bool clipped = size_of(sin) >= bank->clipped_from || size_of(cos) >= bank->clipped_from;
    const uint32_t word = (uint32_t)(uint16_t)(angle >> ANGLE_GUARD_BITS) |
                          (magnitude < bank->faint_below ? SUBNYQ_SAMPLE_FAINT : 0U) |
                          (magnitude > bank->loud_above ? SUBNYQ_SAMPLE_LOUD : 0U) |
                          (clipped ? SUBNYQ_SAMPLE_CLIPPED : 0U);
    return (struct subnyq_sample){.word = word, .magnitude = magnitude, .sin = sin, .cos = cos};
}
