/* Within a window the true motion is taken to be a polynomial in time. What the polynomial leaves,
 * the periodic error has to explain. */
#ifndef HOST_HARMONICS_WINDOW_H
#define HOST_HARMONICS_WINDOW_H

#include "sw/host/harmonics/equations.h"
#include "sw/host/harmonics/excerpt.h"

enum {
    WINDOW_MAX_POINTS = 8192,
    WINDOW_MAX_DEGREE = 8
};

/* Room to work in: 2 MiB. */
struct window {
    size_t count;
    int degree;
    struct excerpt_point points[WINDOW_MAX_POINTS];
    double polynomials[WINDOW_MAX_DEGREE + 1][WINDOW_MAX_POINTS]; /* orthonormal over the points */
    double residuals[WINDOW_MAX_POINTS];
    double waves[SERIES_TERMS][WINDOW_MAX_POINTS];
};

/* What the points say about the change that `series` needs. `correction` is made from it. There
 * must be 16 points or more. */
struct equations window_weigh(struct window *window, const struct excerpt_point *points,
                              size_t count, int degree, const struct series *series,
                              const struct correction *correction);

#endif
