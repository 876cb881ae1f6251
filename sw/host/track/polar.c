/* Written with the vector types of GCC and Clang, since neither turns such choices into masks by
 * itself. The polynomials are good to 0.02 step and 12 parts in a million. */
#include "sw/host/track/polar.h"

#include <string.h>

enum {
    LANES = 4
};

typedef float floats __attribute__((vector_size(LANES * sizeof(float))));
typedef int32_t integers __attribute__((vector_size(LANES * sizeof(int32_t))));

static inline floats choose(integers mask, floats yes, floats no) {
    return (floats)((mask & (integers)yes) | (~mask & (integers)no));
}

static inline floats size_of(floats value) {
    return (floats)((integers)value & INT32_MAX);
}

/* `about` less the angle where the mask is set. */
static inline integers mirror(integers mask, integers angle, int32_t about) {
    return (angle ^ mask) + (mask & (about + 1));
}

void polar_of(struct polar *polar, const float x[POLAR_POINTS], const float y[POLAR_POINTS],
              const float map[4]) {
    const floats zero = {0};
    const float shift_x = map[0], cross = map[1], gain = map[2], shift_y = map[3];
    floats shortest = zero + 1e30F, longest = zero;
    for (int i = 0; i < POLAR_POINTS; i += LANES) {
        floats run, rise;
        memcpy(&run, x + i, sizeof run);
        memcpy(&rise, y + i, sizeof rise);
        rise = cross * run + gain * rise + shift_y;
        run += shift_x;
        const integers is_steep = size_of(rise) > size_of(run);
        const integers is_finite = size_of(rise) + size_of(run) < 1e30F;
        const floats major = choose(is_finite, size_of(choose(is_steep, rise, run)), zero);
        const floats minor = choose(is_finite, size_of(choose(is_steep, run, rise)), zero);
        const floats t = minor / (major + 1e-30F), u = t * t, uu = u * u;
        const floats steps =
            t * ((10430.371F - 3476.068F * u) + uu * (2073.5532F - 1406.0783F * u) +
                 uu * uu * ((873.48459F - 384.88417F * u) + 81.626515F * uu));
        const floats length = major * ((1.0000111F + 0.49940519F * u) +
                                       uu * ((-0.1197252F + 0.044866056F * u) - 0.010352156F * uu));
        integers phase = __builtin_convertvector(steps + 0.5F, integers);
        phase = mirror(rise < 0, mirror(run < 0, mirror(is_steep, phase, 1 << 14), 1 << 15), 0);
        phase &= UINT16_MAX;
        memcpy(polar->phase + i, &phase, sizeof phase);
        memcpy(polar->length + i, &length, sizeof length);
        shortest = choose(length < shortest, length, shortest);
        longest = choose(length > longest, length, longest);
    }
    polar->shortest = shortest[0];
    polar->longest = longest[0];
    for (int i = 1; i < LANES; i++) {
        polar->shortest = shortest[i] < polar->shortest ? shortest[i] : polar->shortest;
        polar->longest = longest[i] > polar->longest ? longest[i] : polar->longest;
    }
}
