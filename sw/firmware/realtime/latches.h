/* Positions latched by the trigger input, on their way to the host. */
#ifndef FIRMWARE_LATCHES_H
#define FIRMWARE_LATCHES_H

#include "sw/firmware/realtime/edges.h"
#include "sw/lib/protocol/protocol.h"

/* For the interrupt. A latch that finds no room leaves a gap in the numbers. */
void latches_add(const struct edge *edge);

/* For the interrupt: leaves such a gap. */
void latches_missed_edges(void);

/* For the main loop: takes the oldest, if one waits. */
bool latches_take(struct latch *latch);

#endif
