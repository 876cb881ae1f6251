#include "sw/host/harmonics/window.h"

#include <math.h>

/* Times the mean size of the residuals: for Gaussian noise, 4 standard deviations. Under a fifth of
 * the points can lie beyond it. */
static const double OUTLIER = 5;
/* Periods; rounding the phase to 16 bits leaves about this. */
static const double LEAST_NOISE = 5e-6;

enum {
    TRIMMING_ROUNDS = 2
};

static double dot(const double *first, const double *second, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += first[i] * second[i];
    }
    return sum;
}

static void remove_polynomial(const struct window *window, int degree, double *values) {
    for (int power = 0; power <= degree; power++) {
        const double *polynomial = window->polynomials[power];
        double share = dot(polynomial, values, window->count);
        for (size_t i = 0; i < window->count; i++) {
            values[i] -= share * polynomial[i];
        }
    }
}

/* Gram-Schmidt, twice over, since a rest within the window leaves the times in clusters. */
static void make_polynomials(struct window *window) {
    const struct excerpt_point *points = window->points;
    for (int power = 0; power <= window->degree; power++) {
        double *values = window->polynomials[power];
        for (size_t i = 0; i < window->count; i++) {
            values[i] =
                power ? window->polynomials[power - 1][i] * (points[i].time - points[0].time) : 1;
        }
        remove_polynomial(window, power - 1, values);
        remove_polynomial(window, power - 1, values);
        double scale = 1 / sqrt(dot(values, values, window->count));
        for (size_t i = 0; i < window->count; i++) {
            values[i] *= scale;
        }
    }
}

static void find_residuals(struct window *window) {
    make_polynomials(window);
    for (size_t i = 0; i < window->count; i++) {
        window->residuals[i] = window->points[i].position - window->points[0].position;
    }
    remove_polynomial(window, window->degree, window->residuals);
}

/* Spikes that raised no flag. Returns whether there were any. */
static bool drop_outliers(struct window *window) {
    size_t count = window->count;
    double mean = 0;
    for (size_t i = 0; i < count; i++) {
        mean += fabs(window->residuals[i]) / (double)count;
    }
    window->count = 0;
    for (size_t i = 0; i < count; i++) {
        window->points[window->count] = window->points[i];
        window->count += fabs(window->residuals[i]) <= OUTLIER * (mean + LEAST_NOISE);
    }
    return window->count < count;
}

/* The waves are taken at the polynomial, not at the measured phase. Otherwise they would hold the
 * noise too, and a series that flattens the noise would pass for a good fit. */
static void find_waves(struct window *window, const struct series *series) {
    for (size_t i = 0; i < window->count; i++) {
        struct series waves = series_waves(window->points[i].position - window->residuals[i]);
        double scale = 1 / series_slope(series, &waves);
        for (int term = 0; term < SERIES_TERMS; term++) {
            window->waves[term][i] = waves.term[term] * scale;
        }
    }
    for (int term = 0; term < SERIES_TERMS; term++) {
        remove_polynomial(window, window->degree, window->waves[term]);
    }
}

/* How many neighbouring residuals are as good as one. Smooth ones are motion that the polynomial
 * missed, and do not average out as noise does. */
static double redundancy(const struct window *window, double squares) {
    double likeness = dot(window->residuals, window->residuals + 1, window->count - 1) / squares;
    return likeness > 0 ? fmin((1 + likeness) / (1 - likeness), (double)window->count) : 1;
}

struct equations window_weigh(struct window *window, const struct excerpt_point *points,
                              size_t count, int degree, const struct series *series,
                              const struct correction *correction) {
    window->count = count;
    window->degree = degree;
    for (size_t i = 0; i < count; i++) {
        window->points[i] = points[i];
        window->points[i].position -= correction_at(correction, points[i].position);
    }
    find_residuals(window);
    for (int round = 0; round < TRIMMING_ROUNDS && drop_outliers(window); round++) {
        find_residuals(window);
    }
    find_waves(window, series);

    double freedom = (double)window->count - degree - 1;
    double squares = dot(window->residuals, window->residuals, window->count) +
                     freedom * LEAST_NOISE * LEAST_NOISE;
    double weight = freedom / squares / redundancy(window, squares);
    struct equations equations = {0};
    for (int i = 0; i < SERIES_TERMS; i++) {
        for (int j = 0; j <= i; j++) {
            equations.matrix[i][j] =
                weight * dot(window->waves[i], window->waves[j], window->count);
        }
        equations.right[i] = weight * dot(window->waves[i], window->residuals, window->count);
    }
    equations.squares = weight * squares;
    equations.weight = weight * freedom;
    equations.samples = freedom;
    return equations;
}
