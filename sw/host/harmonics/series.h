/* A periodic phase error, as a Fourier series of the true phase, and its removal.
 * Lengths are in signal periods:  measured = true + error(true). */
#ifndef HOST_HARMONICS_SERIES_H
#define HOST_HARMONICS_SERIES_H

#include <stdbool.h>

enum {
    SERIES_CYCLES = 8,
    SERIES_TERMS = 2 * SERIES_CYCLES,
    CORRECTION_POINTS = 1024
};

/* The sine and the cosine of 1 cycle a period, then those of 2, and so on. */
struct series {
    double term[SERIES_TERMS];
};

/* The error at even steps of the measured phase. All zeros corrects nothing. */
struct correction {
    double error[CORRECTION_POINTS + 1];
};

/* The sines and cosines themselves, at a true position. */
struct series series_waves(double position);

/* How far the measured phase moves for a unit of true motion, at the position of `waves`. */
double series_slope(const struct series *series, const struct series *waves);

struct series series_difference(const struct series *from, const struct series *taken);

double series_rms(const struct series *series);

/* Returns false if the measured phase all but stalls somewhere, and so has no safe inverse. */
bool correction_from_series(struct correction *correction, const struct series *series);

/* What to subtract from a measured position. */
double correction_at(const struct correction *correction, double measured);

#endif
