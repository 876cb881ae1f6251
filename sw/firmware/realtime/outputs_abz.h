/* Sets up the A/B/Z output, whose counting is all in the gateware. */
#ifndef FIRMWARE_OUTPUTS_ABZ_H
#define FIRMWARE_OUTPUTS_ABZ_H

#include "sw/lib/protocol/settings.h"
#include "sw/lib/subnyq.h"

/* For the main loop. A new ratio, hysteresis or revolution starts the count afresh. */
bool abz_check(const struct settings *settings, struct refusal *refusal);
/* `state` is the tracker's own, and is read with interrupts held. */
void abz_configure(const struct settings *settings, const struct subnyq_state *state);

bool abz_is_overspeed(void);

/* Moves Z to the mark that was noted last. */
void abz_place_index(void);

/* The rest is for when interrupts are held. Notes where the reference mark is. */
void abz_note_mark(int64_t position);

/* Makes `position` the middle of the present count. */
void abz_start(int64_t position);

/* Between these two the curve may be moved by `distance`, to `position`, and no edge comes of it.
 */
void abz_pause(uint64_t distance);
void abz_resume(int64_t position);

#endif
