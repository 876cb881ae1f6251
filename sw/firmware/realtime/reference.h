/* What the position is counted from: zeroing, homing, distance-coded marks and the signal's own
 * phase; and the check of the count by marks. docs/reference.md gives the rules. */
#ifndef FIRMWARE_REFERENCE_H
#define FIRMWARE_REFERENCE_H

#include "sw/firmware/realtime/edges.h"
#include "sw/lib/protocol/settings.h"

/* ---- For the main loop ---- */

bool reference_check(const struct settings *settings, struct refusal *refusal);

/* A controller that is fed the position is never shown a guess. */
void reference_configure(const struct settings *settings, bool feeds_controller);

/* Declares the position at the latest sample. */
void reference_zero(int64_t position);

void reference_home(int64_t position);
void reference_cancel_home(void);

/* Those of BOARD_HOMING, BOARD_HOME_CANCELLED and BOARD_REFERENCED that hold. */
uint32_t reference_state(void);

/* The interrupt may call this too. */
void reference_poll(void);

/* ---- With interrupts held ---- */

/* A new track. */
void reference_start(void);

/* Just after sampling has started afresh. With `origin phase`, it waits for the first sample. */
void reference_take_first_sample(void);

/* The position of the latest mark, if one has been passed. */
bool reference_mark(int64_t *position);

/* Whether the other marks are known to lie whole revolutions from that. */
bool reference_mark_repeats(void);

/* An edge of either input; edges that could not be placed. */
void reference_edge(const struct edge *edge);
void reference_missed_edges(void);

#endif
