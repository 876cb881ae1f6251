/* The amplitude spectrum of a position, for finding vibration. */
#ifndef HOST_SCOPE_SPECTRUM_H
#define HOST_SCOPE_SPECTRUM_H

#include <stddef.h>

enum {
    SPECTRUM_FEWEST = 128,
    SPECTRUM_MOST = 4096,
};

/* `count` is a power of two between those. Replaces the first half of the evenly spaced `values` by
 * the amplitudes of 0, 1, 2... cycles in them. The best parabola is taken out first, so that a
 * steady speed or acceleration shows as nothing. A sine reads true within 1 % on its nearest line.
 */
void spectrum_of(double *values, size_t count);

#endif
