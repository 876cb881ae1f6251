/* The unit in which the user sees positions: metres, revolutions or signal periods. */
#ifndef HOST_SCALE_H
#define HOST_SCALE_H

#include <stdint.h>

#include "sw/lib/protocol/settings.h"

/* At most one is set. With neither, the unit is the signal period. */
struct scale {
    int64_t pitch_fm;
    int64_t lines;
};

struct scale scale_of(const struct settings *settings);

/* "m", "rev" or "periods". */
const char *scale_unit(const struct scale *scale);

/* One signal period, in that unit. */
long double scale_per_period(const struct scale *scale);

/* Pitch and lines, on which the units of other values depend. */
bool setting_sets_scale(enum setting setting);

#endif
