/* Lets a client that wants every ADC pair record at the automatic rate, where the link carries only
 * those of the rows. Such a client refuses a stride above 1. It is known by three requests in a
 * row: stream off while that is off already, info, and raw rows. The last two are answered as by a
 * board that takes one sample for each row. See docs/protocol.md. */
#ifndef FIRMWARE_ROW_TIMEBASE_H
#define FIRMWARE_ROW_TIMEBASE_H

#include "sw/lib/protocol/protocol.h"

/* Takes each request before it is carried out, and returns whether it is one of those two.
 * `idle`: the rate is automatic, and the stream is off. */
bool row_timebase_applies(const struct frame *request, bool idle);

void row_timebase_convert_info(struct board_info *info);

/* `words` holds `length` bytes of raw rows. */
void row_timebase_convert_rows(struct rows_header *header, uint32_t *words, size_t length);

#endif
