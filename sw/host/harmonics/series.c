#include "sw/host/harmonics/series.h"

#include <math.h>

/* Removing the error multiplies noise by the inverse of the slope. */
static const double LEAST_SLOPE = 0.25;

enum {
    NEWTON_STEPS = 3 /* each point starts from its neighbour */
};

struct series series_waves(double position) {
    double angle = 2 * M_PI * (position - floor(position));
    struct series waves = {{sin(angle), cos(angle)}};
    double *term = waves.term;
    for (int i = 2; i < SERIES_TERMS; i += 2) {
        term[i] = term[i - 2] * term[1] + term[i - 1] * term[0];
        term[i + 1] = term[i - 1] * term[1] - term[i - 2] * term[0];
    }
    return waves;
}

static double dot(const struct series *first, const struct series *second) {
    double sum = 0;
    for (int i = 0; i < SERIES_TERMS; i++) {
        sum += first->term[i] * second->term[i];
    }
    return sum;
}

double series_slope(const struct series *series, const struct series *waves) {
    double slope = 1;
    for (int i = 0; i < SERIES_TERMS; i += 2) {
        slope += M_PI * (i + 2) *
                 (series->term[i] * waves->term[i + 1] - series->term[i + 1] * waves->term[i]);
    }
    return slope;
}

struct series series_difference(const struct series *from, const struct series *taken) {
    struct series difference;
    for (int i = 0; i < SERIES_TERMS; i++) {
        difference.term[i] = from->term[i] - taken->term[i];
    }
    return difference;
}

double series_rms(const struct series *series) {
    return sqrt(dot(series, series) / 2);
}

bool correction_from_series(struct correction *correction, const struct series *series) {
    for (int point = 0; point < CORRECTION_POINTS; point++) {
        struct series waves = series_waves((double)point / CORRECTION_POINTS);
        if (!(series_slope(series, &waves) >= LEAST_SLOPE)) {
            return false;
        }
    }
    /* A period's run-up lets the iteration settle before its results are kept. */
    double error = 0;
    for (int point = -CORRECTION_POINTS; point <= CORRECTION_POINTS; point++) {
        for (int step = 0; step < NEWTON_STEPS; step++) {
            struct series waves = series_waves((double)point / CORRECTION_POINTS - error);
            error += (dot(series, &waves) - error) / series_slope(series, &waves);
        }
        correction->error[point > 0 ? point : 0] = error;
    }
    return true;
}

double correction_at(const struct correction *correction, double measured) {
    double place = (measured - floor(measured)) * CORRECTION_POINTS;
    int point = place < CORRECTION_POINTS ? (int)place : CORRECTION_POINTS - 1;
    const double *error = &correction->error[point];
    return error[0] + (place - point) * (error[1] - error[0]);
}
