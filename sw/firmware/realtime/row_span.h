/* Sums the positions of a row's samples, so that a filter on the host can use them all. For the
 * interrupt, or with interrupts held. */
#ifndef FIRMWARE_ROW_SUM_H
#define FIRMWARE_ROW_SUM_H

#include "sw/firmware/realtime/plan.h"

/* The samples are read from the FIFO, which must still hold them beside a batch and a backlog. */
#define ROW_SUM_MAX_SAMPLES 128

/* Begins rows of so many samples. */
void row_sum_pace(const struct plan *plan, uint32_t stride);

/* For a row at the latest sample: its sum as protocol.h defines it, or ROW_NO_SUM. */
uint32_t row_sum_take(void);

#endif
