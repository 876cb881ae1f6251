/* Finds roughly where the signal's ellipse lies, with no idea of it beforehand, from any selection
 * of samples. It notes how far they reach along each channel and along both diagonals. */
#ifndef SUBNYQ_OUTLINE_H
#define SUBNYQ_OUTLINE_H

#include "circle_map.h"

enum {
    OUTLINE_DIRECTIONS = 4
};

/* It is empty while `moves` is 0. */
struct outline {
    int32_t low[OUTLINE_DIRECTIONS], high[OUTLINE_DIRECTIONS]; /* codes */
    int16_t sin, cos;                                          /* at the latest move */
    int moves; /* since it last grew, counting that one */
};

/* Returns true once the signal has moved for a while without making the outline grow. */
bool outline_add(struct outline *outline, int16_t sin, int16_t cos);

/* Returns false unless the outline is that of a whole ellipse, and a measurable one. `radius` is
 * the cosine's amplitude, as a number of fixed.h. */
bool outline_ellipse(const struct outline *outline, struct circle_map *map, int32_t *radius);

#endif
