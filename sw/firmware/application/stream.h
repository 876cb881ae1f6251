/* Sends the rows and latches that the interrupt has queued. For the main loop. */
#ifndef FIRMWARE_STREAM_H
#define FIRMWARE_STREAM_H

#include "sw/firmware/realtime/plan.h"
#include "sw/lib/protocol/protocol.h"

/* Sends what is queued, and goes on in the way asked for. */
void stream_select(const struct stream_request *request, const struct plan *plan);

/* Until the next stream_select(), sends rows as if each were a sample. See row_timebase.h. */
void stream_use_row_timebase(void);

/* Sends what is queued, and keeps the mode under a new plan. */
void stream_replan(const struct plan *plan);

/* The plan as the mode has changed it, by which sampling must start. */
const struct plan *stream_plan(void);

bool stream_is_on(void);
uint32_t stream_stride(const struct plan *plan);

/* Sends what is due, as far as the link is free. */
void stream_poll(void);

#endif
