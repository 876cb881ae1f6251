/* Rows, from the interrupt that makes them to the main loop that sends them. */
#ifndef FIRMWARE_STREAM_H
#define FIRMWARE_STREAM_H

#include "sw/firmware/plan.h"

/* Sends what is queued, and goes on in the way asked for. */
void stream_select(const struct stream_request *request, const struct plan *plan);

/* Sends what is queued, and keeps the mode under a new plan. */
void stream_replan(const struct plan *plan);

uint32_t stream_stride(const struct plan *plan);
uint32_t stream_dropped_rows(void);

/* Sends a frame of rows if one is due and the link is free. */
void stream_poll(void);

bool stream_is_full(void);

/* For the interrupt. Returns false if the queue is full. */
bool stream_add_row(uint64_t sample, const struct subnyq_state *state, uint32_t flags,
                    const struct subnyq_sample *measured);

/* For the interrupt: counts rows that it had no time to make. */
void stream_drop_rows(uint32_t count);

/* For the interrupt: the last row of a counted run, which is never dropped. */
void stream_end(uint64_t sample, const struct subnyq_state *state, uint32_t flags,
                const struct subnyq_sample *measured);

#endif
