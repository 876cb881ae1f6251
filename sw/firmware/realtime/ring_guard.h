/* Runs the watch on the signal's ring, for which a board has too few cycles: it doubts at once, and
 * examines at leisure. The interrupt only counts the magnitude's swings and checks the pace. When
 * the swings are doubtful, it makes the position `unsure`, and keeps a trail of samples. The main
 * loop examines those, and then either names a fault or lifts the doubt. Where the plan leaves
 * the interrupt no room, the main loop does its part too, for some of the samples. */
#ifndef FIRMWARE_RING_GUARD_H
#define FIRMWARE_RING_GUARD_H

#include "sw/firmware/realtime/plan.h"
#include "sw/lib/protocol/settings.h"

/* ---- From the main loop ---- */

void ring_guard_configure(const struct settings *settings);

/* With interrupts held. */
void ring_guard_start(void);

/* With interrupts held. Returns whether the interrupt is to keep watch. */
bool ring_guard_pace(const struct plan *plan);

/* Does a short piece of the work. Returns whether it is in the middle of a trail. */
bool ring_guard_poll(void);

/* Those of FLAGS_UNCOUNTABLE that the calibration has found. They stand beside the watch's own. */
void ring_guard_add_causes(uint32_t causes);

/* ---- From the interrupt ---- */

extern uint32_t ring_guard_due_at; /* private; as axis.tracked */

/* Whether the next batch needs ring_guard_batch(). Not every short one does. */
static inline bool ring_guard_is_due(uint32_t tracked) {
    return (int32_t)(tracked - ring_guard_due_at) >= 0;
}

/* Before a batch is tracked, while so many samples wait, up to before number `end`. */
void ring_guard_batch(uint32_t end, uint32_t waiting);

#endif
