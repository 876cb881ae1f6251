/* Runs the watch on the signal's ring. Where the plan leaves room, that is in the interrupt, so
 * that a fault shows before many periods have passed. Elsewhere, and soon after the track is lost,
 * it is in the main loop. */
#ifndef FIRMWARE_RING_GUARD_H
#define FIRMWARE_RING_GUARD_H

#include "sw/firmware/realtime/plan.h"
#include "sw/lib/protocol/settings.h"

/* ---- From the main loop ---- */

void ring_guard_configure(const struct settings *settings);

/* ring_guard_pace() must come first. */
void ring_guard_start(void);

/* Returns whether the interrupt has room to keep watch. */
bool ring_guard_pace(const struct plan *plan);

/* Does a short piece of the work. Returns whether it is in the middle of some samples. */
bool ring_guard_poll(void);

/* Those of FLAGS_UNCOUNTABLE that the calibration has found. They stand beside the watch's own. */
void ring_guard_add_causes(uint32_t causes);

/* ---- From the interrupt ---- */

/* Private: until this count of samples, magnitudes from `low` to `low + width` need no look. */
extern struct ring_lull {
    int32_t low, width;
    uint32_t until;
} ring_lull;

static inline bool ring_guard_is_quiet(const struct subnyq_sample *sample) {
    return (uint32_t)(sample->magnitude - ring_lull.low) <= (uint32_t)ring_lull.width;
}

/* Whether the next batch needs ring_guard_batch(). */
static inline bool ring_guard_is_due(const struct subnyq_sample *newest, uint32_t tracked) {
    return !ring_guard_is_quiet(newest) || (int32_t)(tracked - ring_lull.until) >= 0;
}

/* Before so many samples are tracked, which leaves so many waiting. */
void ring_guard_batch(uint32_t count, uint32_t backlog);

#endif
