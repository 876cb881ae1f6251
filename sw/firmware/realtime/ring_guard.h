/* Runs the watch on the signal's ring. Where the plan leaves room, that is in the interrupt, so
 * that a fault shows before many periods have passed. Elsewhere it is in the main loop. */
#ifndef FIRMWARE_RING_GUARD_H
#define FIRMWARE_RING_GUARD_H

#include "sw/firmware/realtime/plan.h"
#include "sw/lib/protocol/settings.h"

/* ---- From the main loop ---- */

void ring_guard_configure(const struct settings *settings);
void ring_guard_start(void);

/* Returns whether the interrupt must call ring_guard_batch(). */
bool ring_guard_pace(const struct plan *plan);

void ring_guard_poll(void);

/* Those of FLAGS_UNCOUNTABLE that the calibration has found. They stand beside the watch's own. */
void ring_guard_add_causes(uint32_t causes);

/* ---- From the interrupt ---- */

/* Before so many samples are tracked, which leaves so many waiting. */
void ring_guard_batch(uint32_t count, uint32_t backlog);

#endif
