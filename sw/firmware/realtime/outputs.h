/* The outputs to a motion controller. The gateware extrapolates from a curve that the interrupt
 * renews, and serves A/B/Z, BiSS-C and SSI from that. */
#ifndef FIRMWARE_OUTPUTS_H
#define FIRMWARE_OUTPUTS_H

#include "sw/firmware/realtime/plan.h"
#include "sw/lib/protocol/settings.h"

#define OUTPUTS_PARABOLA_LIFE 7 /* samples, at most */
#define OUTPUTS_MAX_BATCH 40    /* so that the gateware need not extrapolate too far */

/* For the main loop. */
bool outputs_are_on(const struct settings *settings);
bool outputs_check(const struct settings *settings, const struct plan *plan,
                   struct refusal *refusal);
/* `state` is the tracker's own. */
void outputs_configure(const struct settings *settings, const struct plan *plan,
                       const struct subnyq_state *state);

/* With interrupts held: a new track is about to start at this position. */
void outputs_start(int64_t position);

/* With interrupts held: the position has been redefined by a distance, and is now `to`. */
void outputs_preset(uint64_t distance, int64_t to);

/* For the interrupt: whether a sample lay too far from the curve in force.
 */
bool outputs_have_strayed(void);

/* For the interrupt, after each batch while an output is on. `sample` counts from the start, and
 * wraps. `flags` are from fault_filter(). */
void outputs_update(const struct subnyq_state *state, uint32_t sample, uint32_t flags);

#endif
