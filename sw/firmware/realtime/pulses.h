/* Pairs the edges of the mark input into pulses, and tells which of those are marks.
 * Call these with interrupts held. */
#ifndef FIRMWARE_PULSES_H
#define FIRMWARE_PULSES_H

#include "sw/firmware/realtime/edges.h"
#include "sw/lib/protocol/settings.h"

enum pulse_kind {
    PULSE_NONE,
    PULSE_GLITCH, /* it ended about where it began: chatter, or a reversal inside a mark */
    PULSE_TOO_WIDE,
    PULSE_OFF_PHASE, /* of a mark's width, but two periods are about as near to its middle */
    PULSE_MARK,
};

struct pulse {
    int64_t mark;    /* the position with the mark's phase that is nearest to the middle */
    int32_t to_mark; /* from the middle */
    int32_t doubt;   /* of the middle, by the comparator's delay */
};

/* So far; they wrap. */
struct pulse_counts {
    uint16_t marks, bad_marks;
};

/* Returns whether marks now lie elsewhere. */
bool pulses_configure(const struct settings *settings);

/* `is_placed` says whether the edge's position is good. Fills in the pulse that it ends, if any. */
enum pulse_kind pulses_take(const struct edge *edge, bool is_placed, struct pulse *pulse);

/* Forgets a pulse that has begun. */
void pulses_restart(void);

struct pulse_counts pulses_counts(void);

/* The phase of a mark, as the tracker sees it. */
uint16_t pulses_mark_phase(void);

/* Whether, at so many steps a sample, the input's level may stand for the present position's. */
bool pulses_are_timely(int32_t velocity);

#endif
