/* Frames to and from the host, over the UART. For the main loop only. */
#ifndef FIRMWARE_LINK_H
#define FIRMWARE_LINK_H

#include "sw/lib/protocol/protocol.h"

/* Passes on what the UART has room for. Returns whether the last frame is all handed over. */
bool link_is_free(void);
void link_wait_until_free(void);

/* Waits until the link is free, and starts on a sealed frame, which must stay as it is until the
 * link is free again. */
void link_send(const struct frame *frame);

/* Waits until the link is free, and lends the payload of the next report. */
void *link_begin_report(void);
void link_send_report(enum message_type type, size_t length);

/* The next intact frame, good until the next call; or NULL. Takes bounded time. */
const struct frame *link_receive(void);

uint32_t link_skipped_bytes(void);

#endif
