/* Finds samples that run in a loop beside the origin, from chords between them. A chord's direction
 * goes round once a period wherever the ring lies; the phase does so only if the ring encloses the
 * origin. Vibration, hum, spikes and fades retrace their path, and make no loop. */
#ifndef SUBNYQ_LOOP_H
#define SUBNYQ_LOOP_H

#include "../subnyq.h"
#include "span.h"

/* Starts as all zeros. */
struct loop {
    int32_t sin, cos, magnitude; /* where the latest chord ends */
    int32_t rise, run;           /* of that chord */
    uint32_t number, spacing;    /* of the sample at its end; and from the one at its start */
    int32_t scatter; /* the steps of magnitude at which the path turned back, over some 32 chords */
    /* Since the path last turned back, or the phase went far: */
    int32_t chords, quadrants; /* the second are those that the direction has turned through */
    uint16_t first_phase;
    struct span phases, magnitudes;
};

/* Takes any samples that have a phase, with their numbers. Returns whether they have made a loop.
 * Where one `is_expected`, a smaller and less complete one will do. */
bool loop_observe(struct loop *loop, const struct subnyq_sample *sample, uint32_t number,
                  bool is_expected);

#endif
