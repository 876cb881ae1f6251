/* The axis: its tracker, the count of its samples, and its flags on their way to the rows and the
 * fault pin. */
#ifndef FIRMWARE_AXIS_H
#define FIRMWARE_AXIS_H

#include "sw/firmware/drivers/fifo.h"
#include "sw/firmware/realtime/plan.h"
#include "sw/lib/protocol/flags.h"

/* Only this module writes it. The interrupt reads it in place, which spares calls. */
extern struct axis {
    uint32_t tracked;            /* samples since the start; wraps */
    uint32_t batch_flags;        /* of the latest batch */
    uint32_t row_flags;          /* since the latest row */
    uint32_t standing_flags;     /* see axis_stand() */
    uint32_t flags_until_preset; /* see axis_raise() */
    uint32_t shown_flags;        /* by fault_filter() */
    uint32_t settled_flags;      /* a batch with just these changes nothing that is shown */
    uint32_t presets;            /* so far; wraps */
    uint32_t doubt_is_long_at;   /* as `tracked`, if batches stay unsure until then */
    struct subnyq_tracker tracker;
} axis;

struct axis_snapshot {
    uint64_t samples; /* number of the next sample */
    int64_t position;
    uint32_t flags;
    uint32_t presets;
};

/* ---- From anywhere ---- */

struct axis_snapshot axis_snapshot(void);

/* Adds flags to the next row. SUBNYQ_LOST among them makes it, and them, stay until a preset. */
void axis_raise(uint32_t flags);

/* Of the flags in `mask`, makes those in `flags` stand on every row, and takes the others down. */
void axis_stand(uint32_t mask, uint32_t flags);

void axis_set_fault_delay(uint32_t samples);

/* ---- With interrupts held ---- */

/* Redefines the position by a distance, and clears `lost` unless the signal forbids it. */
void axis_shift(int64_t distance);

/* Makes the position `unsure` however well it is tracked, until a preset or the opposite call. */
void axis_doubt(bool is_doubted);

static inline bool axis_is_doubted(void) {
    return (axis.flags_until_preset & SUBNYQ_UNSURE) != 0;
}

/* Keeps the fault pin, its LED and the serial error bit active. The outputs go on following. */
void axis_hold_fault(bool is_held);

/* Whether the latest batch was tracked from the signal itself, and surely. It may be `lost`. */
static inline bool axis_is_measuring(void) {
    return !((axis.batch_flags | axis.standing_flags) &
             (SUBNYQ_UNSURE | SUBNYQ_NO_SIGNAL | SUBNYQ_BRIDGED | FLAGS_UNCOUNTABLE));
}

/* Of the latest sample. */
static inline uint16_t axis_phase(void) {
    return (uint16_t)fifo_sample(axis.tracked - 1)->word;
}

void axis_start(const struct plan *plan, uint64_t first_sample, int64_t first_position);
void axis_stop(void);

/* Declares that samples are being missed, and then how many were. */
void axis_lose_samples(void);
void axis_skip(uint32_t count);

/* The number of the next sample. Call it at least every 2^31 samples. */
uint64_t axis_next_sample(void);

/* Begins the next row here. It keeps only such flags as must not be missed. */
void axis_restart_row(void);

/* Whether there is a count worth cycles: it is not lost, nor in a doubt that has gone on and on. */
static inline bool axis_has_count(void) {
    return !(axis.tracker.state.flags & SUBNYQ_LOST) &&
           (!((axis.batch_flags | axis.standing_flags) & SUBNYQ_UNSURE) ||
            (int32_t)(axis.tracked - axis.doubt_is_long_at) < 0);
}

/* Returns the samples' flags. */
static inline uint32_t axis_track(const struct subnyq_sample *samples, uint32_t count) {
    axis.tracked += count;
    uint32_t flags = subnyq_track(&axis.tracker, samples, count);
    axis.row_flags |= flags;
    return flags;
}

/* The flags that go with every row and edge. */
static inline uint32_t axis_lasting_flags(void) {
    return axis.standing_flags | axis.flags_until_preset;
}

/* The flags of a row at the latest sample. The next row begins after it. */
static inline uint32_t axis_end_row(void) {
    uint32_t flags = axis.row_flags | axis_lasting_flags();
    axis.row_flags = 0;
    return flags;
}

/* Shows the flags of a batch; needless if they are `settled_flags`. */
void axis_end_batch(uint32_t flags);

#endif
