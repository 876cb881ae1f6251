/* Sets up the A/B/Z output, whose counting is all in the gateware. For outputs.c. */
#ifndef FIRMWARE_OUTPUTS_ABZ_H
#define FIRMWARE_OUTPUTS_ABZ_H

#include "sw/lib/protocol/settings.h"

/* For the main loop. A new ratio, hysteresis or revolution starts the count afresh. */
bool abz_check(const struct settings *settings, struct refusal *refusal);
void abz_configure(const struct settings *settings);

/* Reports overspeed, and keeps Z on the reference mark. */
void abz_poll(void);

/* The rest is for when interrupts are held. Makes `position` the middle of the present count. */
void abz_start(int64_t position);

/* Between these two the curve may be moved by `distance`, to `position`, and no edge comes of it.
 */
void abz_pause(uint64_t distance);
void abz_resume(int64_t position);

#endif
