#include "sw/host/scope/spectrum.h"

#include <complex.h>
#include <math.h>

/* 1, x, and x^2 less its mean are orthogonal, so each can be taken out by itself. */
static void remove_parabola(double *values, size_t count) {
    double n = (double)count;
    for (int degree = 0; degree <= 2; degree++) {
        double shape[SPECTRUM_MOST], product = 0, norm = 0;
        for (size_t i = 0; i < count; i++) {
            double x = (double)i - (n - 1) / 2;
            shape[i] = degree == 0 ? 1 : degree == 1 ? x : x * x - (n * n - 1) / 12;
            product += shape[i] * values[i];
            norm += shape[i] * shape[i];
        }
        for (size_t i = 0; i < count; i++) {
            values[i] -= shape[i] * product / norm;
        }
    }
}

/* The five-term flat-top window, with a mean of 1. Its side lobes are under -90 dB. */
static double window(double part) {
    static const double terms[] = {1, -1.93261719, 1.28613281, -0.38769531, 0.03222656};
    double sum = 0;
    for (int k = 0; k < 5; k++) {
        sum += terms[k] * cos(2 * M_PI * k * part);
    }
    return sum;
}

/* Radix 2, in place. It leaves the lines in the order of their reversed bits. */
static void transform(double complex *lines, size_t count) {
    for (size_t half = count / 2; half > 0; half /= 2) {
        for (size_t k = 0; k < half; k++) {
            double complex turn = cexp(-I * M_PI * (double)k / (double)half);
            for (size_t i = k; i < count; i += 2 * half) {
                double complex difference = lines[i] - lines[i + half];
                lines[i] += lines[i + half];
                lines[i + half] = difference * turn;
            }
        }
    }
}

static size_t reversed(size_t index, size_t count) {
    size_t result = 0;
    for (size_t bit = 1; bit < count; bit *= 2) {
        result = 2 * result + ((index & bit) != 0);
    }
    return result;
}

void spectrum_of(double *values, size_t count) {
    double complex lines[SPECTRUM_MOST];
    remove_parabola(values, count);
    for (size_t i = 0; i < count; i++) {
        lines[i] = values[i] * window((double)i / (double)count);
    }
    transform(lines, count);
    for (size_t i = 0; i < count / 2; i++) {
        values[i] = 2 * cabs(lines[reversed(i, count)]) / (double)count;
    }
}
