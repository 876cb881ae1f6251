/* Tells the tracker how many cycles it may spend on a disturbance: those until the FIFO is full. */
#ifndef FIRMWARE_GAUGE_H
#define FIRMWARE_GAUGE_H

#include "sw/firmware/realtime/plan.h"

/* Puts the tracker on the plan's budget. */
void gauge_pace(const struct plan *plan);

/* Private: the batch at hand, as axis.tracked counts. */
extern struct gauged_batch { uint32_t first, end; } gauged_batch;

/* Before a batch is tracked. The gauge may move the FIFO's tail within it. */
static inline void gauge_begin_batch(uint32_t first, uint32_t count) {
    gauged_batch = (struct gauged_batch){first, first + count};
}

#endif
