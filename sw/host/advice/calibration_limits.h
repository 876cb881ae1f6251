/* Tells the user which limits of the calibration a signal is beyond, and what would allow it. */
#ifndef HOST_ADVICE_CALIBRATION_LIMITS_H
#define HOST_ADVICE_CALIBRATION_LIMITS_H

#include <stdio.h>

#include "sw/lib/protocol/settings.h"
#include "sw/lib/signal/circle_map.h"

/* Prints a summary line for each value that is beyond its limit in `settings`. `measured` is in the
 * order of struct calibration, and all zeros if there is no measurement. */
void calibration_limits_print(FILE *stream, const int32_t measured[CALIBRATION_VALUES],
                              const struct settings *settings);

#endif
