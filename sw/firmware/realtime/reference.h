/* The reference mark: homing, and the check of the count on a rotary axis.
 * docs/reference.md gives the rules. */
#ifndef FIRMWARE_REFERENCE_H
#define FIRMWARE_REFERENCE_H

#include "sw/firmware/realtime/edges.h"
#include "sw/lib/protocol/settings.h"

/* For the main loop. */
void reference_configure(const struct settings *settings);
void reference_home(int64_t position);
bool reference_is_homing(void);
void reference_poll(void);

/* With interrupts held, before axis_preset(): the user declares the position `from` to be `to`.
 */
void reference_preset(int64_t from, int64_t to);

/* With interrupts held: the position of the latest mark, if one has been passed. On a rotary axis
 * the others lie whole revolutions from it. */
bool reference_mark(int64_t *position);

/* For the interrupt: a new track; an edge of the mark; edges that could not be placed. */
void reference_start(void);
void reference_edge(const struct edge *edge);
void reference_missed_edges(void);

#endif
