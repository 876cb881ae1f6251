/* Fits an ellipse or a line to a trail. Unlike the board's estimator, this needs no first guess and
 * has no limits, since it must also measure a signal that the board cannot use. No I/O. */
#ifndef HOST_WIRING_SHAPE_H
#define HOST_WIRING_SHAPE_H

#include <stdbool.h>

#include "sw/host/wiring/trail.h"

/*     cos = amplitude * cos(phase) + centre.cos
 *     sin = amplitude * gain_ratio * sin(phase + skew) + centre.sin */
struct oval {
    struct point centre;
    double amplitude, gain_ratio;
    double skew;    /* radians */
    double scatter; /* of the points about it, rms, as a part of the radius */
};

/* The upright oval that fills an extent. */
struct oval oval_in(const struct extent *extent);

/* Where a point lies once the oval is made the unit circle. */
struct point oval_correct(const struct oval *oval, struct point point);

/* Whether the trail goes all the way round the oval's centre, and keeps away from it. */
bool oval_is_circled(const struct oval *oval, const struct trail *trail);

/* Returns false unless the trail draws a whole ellipse. Spikes and dropouts are left out. */
bool oval_fit(struct oval *oval, const struct trail *trail);

/* Whether the trail sweeps along a straight line. A short arc of a ring is none. */
bool trail_is_line(const struct trail *trail);

#endif
