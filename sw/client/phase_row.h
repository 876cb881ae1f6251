/* Finds the position at each sample of a phase row. See docs/protocol.md. */
#ifndef CLIENT_PHASE_ROW_H
#define CLIENT_PHASE_ROW_H

#include "sw/lib/protocol/protocol.h"

/* Gives a row for each sample, the oldest first, and returns their number: at least 1. `jump` is
 * the distance by which presets have moved the position since the phase row before. Every row has
 * the flags of all and the residual of the newest, and is also `unsure` if its position is only an
 * estimate. The acceleration of the first is 0. `packed->count` must be at most PHASE_ROW_SAMPLES.
 */
size_t phase_row_unpack(const struct phase_row *packed, int64_t jump,
                        struct row rows[PHASE_ROW_SAMPLES]);

#endif
