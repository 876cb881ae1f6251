/* Follows what is left of a recording's ellipse after the fitted one, by the board's own estimator.
 */
#ifndef HOST_TRACK_DRIFT_H
#define HOST_TRACK_DRIFT_H

#include "sw/lib/signal/conditioner.h"

/* Read the first three. */
struct drift {
    float map[4];   /* for polar_of() */
    uint32_t flags; /* FLAG_OFF_CENTRE, while it stands */
    double wander;  /* the largest rms by which the map has moved the phase, in periods */
    struct conditioner conditioner;
};

/* `least_amplitude` is a part of the fitted ring's. */
void drift_begin(struct drift *drift, unsigned order, double least_amplitude);

/* Takes any selection of the points that have a signal, as mapped onto the unit circle. */
void drift_observe(struct drift *drift, float x, float y, float length);

/* Brings the map a small step up to date. */
void drift_step(struct drift *drift);

#endif
