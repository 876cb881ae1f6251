/* Heydemann's ellipse, and the map that turns it into a circle about the origin.
 *
 *     cos = amplitude * cos(phase) + cos offset
 *     sin = amplitude * gain ratio * sin(phase + skew) + sin offset
 */
#ifndef SUBNYQ_CIRCLE_MAP_H
#define SUBNYQ_CIRCLE_MAP_H

#include "fixed.h"
#include "phase.h"

enum calibration_value {
    SIN_OFFSET, /* millionths of full scale */
    COS_OFFSET,
    GAIN_RATIO, /* millionths */
    SKEW,       /* microdegrees */
    CALIBRATION_VALUES,
};

struct calibration {
    int32_t value[CALIBRATION_VALUES];
};

/* x = cos - cos_offset  and  y = gain * (sin - sin_offset) + cross * x.
 * All are numbers of fixed.h, in which the ADC's full scale is 1. */
struct circle_map {
    int32_t sin_offset, cos_offset, gain, cross;
};

#define CIRCLE_MAP_CODE_BITS (FIXED_BITS - 15) /* a left-aligned code is 2 to this power */

/* Whether the ellipse is round enough to measure: a ratio to 4, and a skew to 70 degrees. That is
 * more than a bank corrects, so that the user can be told of it. It keeps every map in range. */
bool circle_map_is_measurable(const struct circle_map *map);

struct circle_map circle_map_of(const struct calibration *calibration);

/* The inverse, for a map that is measurable. */
struct calibration circle_map_calibration(const struct circle_map *map);

/* The one map that does `first` and then `second`. */
struct circle_map circle_map_chain(const struct circle_map *first, const struct circle_map *second);

/* How far from the origin `ring` puts the centre of `other`. Beyond the ring's amplitude, `other`
 * takes for the origin a point outside the ring. */
int32_t circle_map_reach(const struct circle_map *ring, const struct circle_map *other);

#define CIRCLE_MAP_RADIAN 1024

/* The most by which the phase of a sample at `radius` from the origin turns, in the unit above, if
 * the map goes all the way to `to` at the pace at which it leaves `from`. */
int32_t circle_map_distance(const struct circle_map *from, const struct circle_map *to,
                            int32_t radius);

/* One of so many equal steps. The centre goes in a straight line, so it stays inside the ring. */
void circle_map_approach(struct circle_map *map, const struct circle_map *to, int32_t steps);

/* Sets a bank's gains and biases, in the fine range if they fit it. The map must be within the
 * ranges of the settings. */
void circle_map_to_bank(const struct circle_map *map, bool reverse, struct phase_bank *bank);

#endif
