/* How the ring's radius changes within a period. An encoder's error bends the ring as a rule, and a
 * ripple of the speed does not. */
#ifndef HOST_HARMONICS_RADIUS_H
#define HOST_HARMONICS_RADIUS_H

#include <stdint.h>

enum {
    RADIUS_SECTORS = 32
};

/* Starts as all zeros. */
struct radius {
    struct radius_sector {
        double magnitudes, count;
    } sectors[RADIUS_SECTORS];
};

void radius_add(struct radius *radius, uint16_t phase, uint16_t magnitude);

/* The rms by which the sectors' mean radii differ, as a part of their mean. */
double radius_ripple(const struct radius *radius);

#endif
