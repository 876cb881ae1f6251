/* Numbers from -32 to 32 with 26 bits of fraction, for a core without floating point.
 * Results saturate. */
#ifndef SUBNYQ_FIXED_H
#define SUBNYQ_FIXED_H

#include <stdint.h>

#define FIXED_BITS 26
#define FIXED_ONE (INT32_C(1) << FIXED_BITS)
#define MILLION 1000000
#define MICRODEGREES_PER_RADIAN 57295780

/* a * b + c, rounded. If `b` is in other units than these, so are `c` and the result. */
int32_t fixed_multiply_add(int32_t a, int32_t b, int32_t c);

/* The two may be in any one unit. `divisor` is above 0. */
int32_t fixed_divide(int32_t dividend, int32_t divisor);

/* 0 for a negative number. */
int32_t fixed_root(int32_t square);

/* Angles are in radians, and right to a microradian up to 75 degrees either way. */
int32_t fixed_sine(int32_t angle);
int32_t fixed_arctangent(int32_t tangent);

/* Of the angle that has this tangent. */
int32_t fixed_secant(int32_t tangent);

static inline int32_t fixed_multiply(int32_t a, int32_t b) {
    return fixed_multiply_add(a, b, 0);
}

static inline int32_t clamp(int32_t value, int32_t lowest, int32_t highest) {
    return value < lowest ? lowest : value > highest ? highest : value;
}

#endif
