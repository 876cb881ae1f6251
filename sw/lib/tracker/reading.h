/* What the tracker shows of its samples. */
#ifndef SUBNYQ_TRACKER_READING_H
#define SUBNYQ_TRACKER_READING_H

#include "steps.h"

struct reading {
    struct subnyq_state state; /* its SUBNYQ_LOST stays until a preset */
    uint32_t seen;             /* the union of the flags in this call */
};

IN_LINE bool reading_is_lost(const struct reading *reading) {
    return (reading->state.flags & SUBNYQ_LOST) != 0;
}

/* Adds flags to the latest sample. */
IN_LINE void reading_raise(struct reading *reading, uint32_t flags) {
    reading->state.flags |= flags;
    reading->seen |= flags;
}

IN_LINE void reading_move(struct reading *reading, int64_t distance) {
    reading->state.position = (int64_t)((uint64_t)reading->state.position + (uint64_t)distance);
}

/* `absent` holds the bits of a sample's word that mean no signal. */
IN_LINE uint32_t signal_flags(uint32_t word, uint32_t absent) {
    uint32_t flags = word & absent ? SUBNYQ_NO_SIGNAL : 0U;
    if (RARELY(word & SUBNYQ_SAMPLE_CLIPPED)) {
        KEEP_BRANCH();
        flags |= SUBNYQ_CLIPPED;
    }
    return flags;
}

/* Whether the velocity has just wrapped around 32 bits. */
IN_LINE bool has_overflowed(uint32_t before, uint32_t velocity) {
    return (int32_t)((velocity ^ before) & (velocity ^ (velocity - before))) < 0;
}

#endif
