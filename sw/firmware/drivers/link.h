/* Frames to and from the host, over the UART. For the main loop only. */
#ifndef FIRMWARE_LINK_H
#define FIRMWARE_LINK_H

#include "sw/lib/protocol/protocol.h"

/* A payload up to this long is handed over whole by the call that sends it. A longer one must stay
 * as it is until the link is free again. */
#define LINK_SHORT_PAYLOAD 244

/* Passes on what the UART has room for. Returns whether another frame could begin at once. */
bool link_is_free(void);
void link_wait_until_free(void);

/* Each waits until the link is free, and starts on a frame. `length` is a multiple of 4. */
void link_send(enum message_type type, uint16_t sequence, const void *payload, size_t length);
void link_report(enum message_type type, const void *payload, size_t length);

/* The next intact frame, good until the next call; or NULL. Takes bounded time. */
const struct frame *link_receive(void);

uint32_t link_skipped_bytes(void);

#endif
