/* The sample interrupt: takes batches from the FIFO through the axis, and hands the results to the
 * rows, the outputs, the burst and the edge inputs. All else here is for the main loop. */
#ifndef FIRMWARE_SAMPLING_H
#define FIRMWARE_SAMPLING_H

#include "sw/firmware/realtime/plan.h"
#include "sw/lib/protocol/protocol.h"

/* Starts a new track. Sampling must be stopped, and paced. */
void sampling_start(const struct plan *plan, const struct start_request *request);
void sampling_stop(void);
bool sampling_is_running(void);

/* Goes on from the same position under a new plan, `lost`. Sampling must be stopped. */
void sampling_resume(const struct plan *plan);

/* Takes the plan's batches, and sets the samples from one row to the next. The next sample makes a
 * row. */
void sampling_pace(const struct plan *plan, uint32_t stride);

/* For the end of each turn of the main loop. */
void sampling_poll(void);

/* Chooses the gateware's bank of corrections, 0 or 1. */
void sampling_use_bank(unsigned bank);

void sampling_interrupt(void);

#endif
