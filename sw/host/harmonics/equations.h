/* Weighted least squares for a change of a series, as normal equations. */
#ifndef HOST_HARMONICS_EQUATIONS_H
#define HOST_HARMONICS_EQUATIONS_H

#include "sw/host/harmonics/series.h"

/* Sums over samples, each weighted by the inverse of its variance. */
struct equations {
    double matrix[SERIES_TERMS][SERIES_TERMS]; /* the lower triangle */
    double right[SERIES_TERMS];
    double squares; /* of the residuals */
    double weight;
    double samples; /* less those that the motion takes up; not weighted */
};

void equations_add(struct equations *sum, const struct equations *part);

/* Gives the best change, and its variance averaged over a period. Returns false if the equations
 * leave some term open. */
bool equations_solve(const struct equations *equations, struct series *change, double *variance);

/* The mean square of the residuals that `change` would leave. */
double equations_misfit(const struct equations *equations, const struct series *change);

#endif
