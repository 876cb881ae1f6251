/* Phase and length of many points at once, as close as the gateware's CORDIC gives them. */
#ifndef HOST_TRACK_POLAR_H
#define HOST_TRACK_POLAR_H

#include <stdint.h>

enum {
    POLAR_POINTS = 32
};

struct polar {
    uint32_t phase[POLAR_POINTS]; /* steps, from 0 to 65535 */
    float length[POLAR_POINTS];   /* 0 for a point that is not finite */
    float shortest, longest;
};

/* Of the points (x, y), each first moved to (x + map[0], map[1] x + map[2] y + map[3]). */
void polar_of(struct polar *polar, const float x[POLAR_POINTS], const float y[POLAR_POINTS],
              const float map[4]);

#endif
