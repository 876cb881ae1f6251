/* From a correction to the settings harmonic-1 to harmonic-8, and from those to the board's table.
 */
#ifndef HOST_HARMONICS_HARMONIC_SETTINGS_H
#define HOST_HARMONICS_HARMONIC_SETTINGS_H

#include "sw/host/harmonics/series.h"
#include "sw/lib/signal/phase_error.h"

/* A value of UNIT_HARMONIC. Both are in degrees; the size is not negative. */
int64_t harmonic_setting(double size, double angle);

/* Sets the eight to the nearest that they can come to `correction`, which is in the direction of
 * `reverse` off. Returns false if a board would refuse them. */
bool harmonic_settings_from(struct settings *settings, const struct correction *correction);

/* What the firmware makes of settings that it accepts. */
struct phase_table harmonic_settings_table(const struct settings *settings);

#endif
