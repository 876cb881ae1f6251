/* What a row tells of the samples since the row before: their sum, or their phases. They are read
 * from the FIFO once more. For the interrupt, or with interrupts held. */
#ifndef FIRMWARE_ROW_SPAN_H
#define FIRMWARE_ROW_SPAN_H

#include "sw/firmware/realtime/plan.h"

/* The FIFO must still hold them beside a batch and a backlog. */
#define ROW_SUM_MAX_SAMPLES 128

/* Begins rows of so many samples. */
void row_span_pace(const struct plan *plan, uint32_t stride);

/* After the row that used the room up. Finishes it if it is a summed row or a phase row, and
 * returns whether its frame has room for another. */
bool row_span_finish(void);

/* Whether samples have been tracked whose phases are wanted, and are in no row yet. */
bool row_span_is_pending(void);

#endif
