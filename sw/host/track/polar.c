/* Choices are made with masks, so that the compiler takes many points at once. The polynomials are
 * good to 0.02 step and 12 parts in a million. */
#include "sw/host/track/polar.h"

#include <math.h>

#include "sw/host/track/wide.h"

/* Of floats that are not negative, the bits are in the order of the values. */
union number {
    float value;
    int32_t bits;
};

static inline int32_t bits_of(float value) {
    return (union number){.value = value}.bits;
}

static inline float value_of(int32_t bits) {
    return (union number){.bits = bits}.value;
}

/* `about` less the angle where the mask is set. */
static inline int32_t mirror(int32_t mask, int32_t angle, int32_t about) {
    return (angle ^ mask) + (mask & (about + 1));
}

WIDE void polar_of(struct polar *restrict polar, const float x[restrict POLAR_POINTS],
                   const float y[restrict POLAR_POINTS], const float map[4]) {
    const float shift_x = map[0], cross = map[1], gain = map[2], shift_y = map[3];
    int32_t shortest = bits_of(1e30F), longest = 0;
    for (int i = 0; i < POLAR_POINTS; i++) {
        const float rise = cross * x[i] + gain * y[i] + shift_y, run = x[i] + shift_x;
        const int32_t is_finite = -(fabsf(rise) + fabsf(run) < 1e30F);
        const int32_t height = bits_of(fabsf(rise)), width = bits_of(fabsf(run));
        const float major = value_of(is_finite & (height > width ? height : width));
        const float minor = value_of(is_finite & (height < width ? height : width));
        const float t = minor / (major + 1e-30F), u = t * t, uu = u * u;
        const float steps = t * ((10430.371F - 3476.068F * u) + uu * (2073.5532F - 1406.0783F * u) +
                                 uu * uu * ((873.48459F - 384.88417F * u) + 81.626515F * uu));
        const float length = major * ((1.0000111F + 0.49940519F * u) +
                                      uu * ((-0.1197252F + 0.044866056F * u) - 0.010352156F * uu));
        const int32_t angle = mirror(-(fabsf(rise) > fabsf(run)), (int32_t)(steps + 0.5F), 1 << 14);
        polar->phase[i] =
            (uint32_t)mirror(-(rise < 0), mirror(-(run < 0), angle, 1 << 15), 0) & UINT16_MAX;
        polar->length[i] = length;
        shortest = bits_of(length) < shortest ? bits_of(length) : shortest;
        longest = bits_of(length) > longest ? bits_of(length) : longest;
    }
    polar->shortest = value_of(shortest);
    polar->longest = value_of(longest);
}
