/* Runs the watch on the signal's ring in the interrupt, on a share of the spare cycles, so that a
 * fault shows before many periods have passed. */
#ifndef FIRMWARE_RING_GUARD_H
#define FIRMWARE_RING_GUARD_H

#include "sw/firmware/realtime/plan.h"
#include "sw/lib/protocol/settings.h"

void ring_guard_configure(const struct settings *settings);

/* ---- With interrupts held ---- */

void ring_guard_start(void);
void ring_guard_pace(const struct plan *plan);

/* Takes a batch before it is tracked. */
void ring_guard_batch(const struct subnyq_sample *samples, uint32_t count);

#endif
