/* Follows rtl/core/subnyq_measure.v and the modules within it, which explain the arithmetic. */
#include "phase.h"

enum {
    GAIN_BITS = 14,
    GUARD_BITS = 2,
    Y_RANGE = 1 << 19,
    ANGLE_GUARD_BITS = 4,
    STRETCHING_ROTATIONS = 7,
    LAST_ROTATIONS = 10,
};

/* atan(2^-i), in 2^-20 of a period. */
static const int32_t angles[STRETCHING_ROTATIONS] = {131072, 77376, 40884, 20753,
                                                     10417,  5213,  2607};

/* The sum of the last ten angles, each forwards where its bit of `b` is set and else backwards. */
#define TURN(b, bit, angle) ((b) >> (bit)&1 ? (angle) : -(angle))
#define HIGH(b)                                                                                    \
    (TURN(b, 4, 1304) + TURN(b, 3, 652) + TURN(b, 2, 326) + TURN(b, 1, 163) + TURN(b, 0, 81))
#define LOW(b) (TURN(b, 4, 41) + TURN(b, 3, 20) + TURN(b, 2, 10) + TURN(b, 1, 5) + TURN(b, 0, 3))
#define FOUR(f, b) f(b), f((b) + 1), f((b) + 2), f((b) + 3)
#define SIXTEEN(f, b) FOUR(f, b), FOUR(f, (b) + 4), FOUR(f, (b) + 8), FOUR(f, (b) + 12)
static const int16_t high_turns[32] = {SIXTEEN(HIGH, 0), SIXTEEN(HIGH, 16)};
static const int16_t low_turns[32] = {SIXTEEN(LOW, 0), SIXTEEN(LOW, 16)};

/* Once x stays as it is, the rotations are a long division, and their directions its digits. */
static inline int32_t last_angles(int32_t x, int32_t y) {
    const int32_t most = (1 << LAST_ROTATIONS) - 1;
    const int32_t dividend = y + x * (1 << (LAST_ROTATIONS - 1));
    const int32_t digits = dividend < 0 ? 0 : dividend >= x * most ? most : dividend / x;
    return high_turns[digits >> 5] + low_turns[digits & 31];
}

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
    int32_t y = (int32_t)(sum >> (GAIN_BITS - GUARD_BITS - (bank->cross & 1) * PHASE_COARSE_BITS));
    if (y < -Y_RANGE || y >= Y_RANGE) {
        y = (y & (Y_RANGE / 2 - 1)) + (y < 0 ? -Y_RANGE : Y_RANGE / 2);
    }
    int32_t x = (cos + bank->cos_bias) * (1 << GUARD_BITS);
    const int32_t left = x >> 31;
    int32_t angle = (1 << (ANGLE_GUARD_BITS - 1)) + (left & 0x8000 << ANGLE_GUARD_BITS);

#pragma GCC unroll 7
    for (int i = 0; i < STRETCHING_ROTATIONS; i++) {
        const int32_t back = (y >> 31) ^ left;
        const int32_t stretch = y >> (2 * i);
        y = 2 * (y - negate_if(back, x));
        x += negate_if(back, stretch);
        angle += negate_if(back, angles[i]);
    }
    angle += last_angles(negate_if(left, x), y * (1 << (LAST_ROTATIONS - 2)) ^ left);

    const uint16_t magnitude = (uint16_t)(size_of(x) >> (GUARD_BITS + 2));
    const bool clipped = size_of(sin) >= bank->clipped_from || size_of(cos) >= bank->clipped_from;
    const uint32_t word = (uint32_t)(uint16_t)(angle >> ANGLE_GUARD_BITS) |
                          (magnitude < bank->faint_below ? SUBNYQ_SAMPLE_FAINT : 0U) |
                          (magnitude > bank->loud_above ? SUBNYQ_SAMPLE_LOUD : 0U) |
                          (clipped ? SUBNYQ_SAMPLE_CLIPPED : 0U);
    return (struct subnyq_sample){.word = word, .magnitude = magnitude, .sin = sin, .cos = cos};
}

uint16_t phase_correct(const struct phase_table *table, uint16_t phase) {
    const unsigned index = phase / PHASE_SEGMENT_STEPS, along = phase % PHASE_SEGMENT_STEPS;
    const struct phase_segment segment =
        phase_segment_of(index, table->error[index], table->error[(index + 1) % PHASE_SEGMENTS]);
    return (uint16_t)(segment.start +
                      (segment.rise * along + PHASE_SEGMENT_STEPS / 2) / PHASE_SEGMENT_STEPS);
}
