/* The sample interrupt: takes batches from the FIFO through the tracker, and hands the results to
 * the stream, the burst, the edge inputs and the outputs. These may be called from anywhere. */
#ifndef FIRMWARE_SAMPLING_H
#define FIRMWARE_SAMPLING_H

#include "sw/firmware/plan.h"

struct sampling_snapshot {
    uint64_t samples; /* number of the next sample */
    int64_t position;
    uint32_t flags;
};

/* Starts a new track. Sampling must be stopped. */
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

struct sampling_snapshot sampling_snapshot(void);

/* Declares the position at the latest sample, and clears `lost` unless `stuck` stands. */
void sampling_preset(int64_t position);

/* Adds flags to the next row. SUBNYQ_LOST among them makes it, and them, stay until a preset. */
void sampling_raise(uint32_t flags);

/* Of the flags in `mask`, makes those in `flags` stand on every row, and takes the others down. */
void sampling_stand(uint32_t mask, uint32_t flags);

/* Chooses the gateware's bank of corrections, 0 or 1. */
void sampling_use_bank(unsigned bank);

void sampling_interrupt(void);

#endif
