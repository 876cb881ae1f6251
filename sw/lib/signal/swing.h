/* The cheap sign of a fault of the ring: the magnitude swings to and fro, while the phase makes no
 * turn. A ring off the origin swings twice a period, and a stuck channel up to four times. A fade
 * swings once, a partial dropout twice, and a spike or a ring of known unevenness not at all. */
#ifndef SUBNYQ_SWING_H
#define SUBNYQ_SWING_H

#include "phase.h"
#include "span.h"

enum {
    SWINGS_OF_A_FAULT = 4 /* more than an ellipse makes on its way round */
};

/* What some samples have shown. */
enum {
    SWING_FIRST = 1 << 0,
    SWING_SECOND = 1 << 1,
    SWING_LATER = 1 << 2,
    SWING_FAULT = 1 << 3, /* the count has reached SWINGS_OF_A_FAULT */
    SWING_LEAP = 1 << 4, /* to a standstill with both channels at one level, as of a pulled cable */
};

/* Read the first two; the rest is private. */
struct swing {
    struct span
        band;        /* a magnitude beyond it drags it along; each change of direction is a swing */
    uint32_t count;  /* of swings, since the phase last made a turn */
    uint32_t excess; /* of recent samples beyond the band, over those within it */
    uint16_t first_phase, spike_phase; /* at the first swing; of the latest sample passed over */
    bool is_rising, has_moved;         /* the band; the phase, since the first swing */
    uint32_t quadrants;                /* that the present turn has entered */
    struct span magnitudes;            /* since the ring was last measured, */
    uint32_t measured;                 /* of so many samples */
    int32_t last_width, unevenness;    /* of that measurement, or 0; of the ring */
};

static inline void swing_start(struct swing *swing) {
    *swing = (struct swing){.magnitudes = {INT16_MAX, 0}};
}

/* Takes every `step`th of `count` samples. Samples may be left out between calls, but those beyond
 * the band must come with their neighbours, or spikes could pass for swings. Returns SWING_*. */
uint32_t swing_observe(struct swing *swing, const struct subnyq_sample *samples, uint32_t count,
                       uint32_t step);

/* Begins the count afresh. */
static inline void swing_forget(struct swing *swing) {
    swing->count = 0;
}

#endif
