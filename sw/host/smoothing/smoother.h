/* Fits a parabola to all positions so far by least squares, with weights that fade exponentially.
 *
 * Once it has settled, that is the critically damped tracking loop of third order. Unlike such a
 * loop it is exact for a steady acceleration from its third input on, and across missing inputs.
 * Lengths are in steps, and time is in samples. See docs/smoothing.md. */
#ifndef HOST_SMOOTHING_SMOOTHER_H
#define HOST_SMOOTHING_SMOOTHER_H

#include <stdbool.h>
#include <stdint.h>

#define SMOOTHER_TERMS 3

struct smoother {
    uint32_t span;
    double fading;      /* of a weight, for each sample, as a negative logarithm */
    double span_weight; /* what is left of one after a span */

    unsigned inputs;    /* counted up to SMOOTHER_TERMS */
    double lone_weight; /* of the latest input if that was no mean, or else 0 */
    uint64_t sample;    /* of the latest input, from which ages count */
    /* At an age t, the fit is position - speed * t + terms[0] + terms[1] * t + terms[2] * t^2. The
     * whole numbers keep the terms small, and so precise. */
    int64_t position;
    double speed;
    double terms[SMOOTHER_TERMS];
    double change[SMOOTHER_TERMS]; /* that the latest input made to them */
    /* The normal equations for a change of the terms. */
    double matrix[SMOOTHER_TERMS][SMOOTHER_TERMS], misfit[SMOOTHER_TERMS];
};

/* Inputs come `span` samples apart, and the fit is read every `stride`. `bandwidth` is the -3 dB
 * point of the position, in cycles a sample: above 0, and at most 0.5 / span. */
void smoother_begin(struct smoother *smoother, uint32_t span, uint32_t stride, double bandwidth);

void smoother_restart(struct smoother *smoother);

/* Takes `position + offset` as the mean of the `count` samples that end with `sample`. */
void smoother_add(struct smoother *smoother, uint64_t sample, int64_t position, double offset,
                  uint32_t count);

static inline bool smoother_has_fit(const struct smoother *smoother) {
    return smoother->inputs == SMOOTHER_TERMS;
}

struct smoothed {
    double offset; /* from the latest input's `position` */
    double velocity, acceleration;
};

/* The fit, less than a span before the latest input. Over that span it passes evenly from the one
 * before the input to the one after. */
struct smoothed smoother_at(const struct smoother *smoother, double age);

#endif
