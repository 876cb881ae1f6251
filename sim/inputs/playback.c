#include "sim/inputs/playback.h"

#include <math.h>
#include <stdlib.h>

/* A Kaiser-windowed sinc: within 2e-4 up to 0.42 of the sample rate, and exact on the samples. */
enum {
    HALF_WIDTH = 16,
    PHASES = 256,
    MAX_TAPS = 1 << 18,
};
static const double KAISER_BETA = 8;
static const double FILTER_SETTLES = 12; /* times its delay */

static double bessel_i0(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; k < 25; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

static double windowed_sinc(double x) {
    if (fabs(x) >= HALF_WIDTH) {
        return 0;
    }
    double edge = x / HALF_WIDTH;
    double window = bessel_i0(KAISER_BETA * sqrt(1 - edge * edge)) / bessel_i0(KAISER_BETA);
    return x == 0 ? 1 : window * sin(M_PI * x) / (M_PI * x);
}

/* Beyond an end the phase is mirrored about the end's, which continues a steady rotation. */
static float complex sample_at(const struct playback *playback, int64_t index) {
    int64_t last = (int64_t)playback->count - 1;
    if (index >= 0 && index <= last) {
        return playback->samples[index];
    }
    float complex end = playback->samples[index < 0 ? 0 : last];
    int64_t mirrored = index < 0 ? -index : 2 * last - index;
    mirrored = mirrored < 0 ? 0 : mirrored > last ? last : mirrored;
    return end == 0 ? 0 : conjf(playback->samples[mirrored]) * (end / conjf(end));
}

static double complex playback_at(struct analog *analog, const struct low_pass *filter,
                                  double time) {
    (void)filter;
    const struct playback *playback = (const struct playback *)analog;
    double place = fmin(time / playback->interval, (double)(playback->count - 1));
    double phase = (place - floor(place)) * PHASES;
    double between = phase - floor(phase);
    const float *weight = playback->kernel + (size_t)phase;
    int64_t newest = (int64_t)place + HALF_WIDTH;
    double complex sum = 0;
    for (int64_t tap = 0; tap < playback->taps; tap++, weight += PHASES) {
        sum += (weight[0] + between * (weight[1] - weight[0])) * sample_at(playback, newest - tap);
    }
    return sum;
}

/* The kernel is the sinc passed through the filter, by the bilinear transform at the fine step. */
bool playback_prepare(struct playback *playback, struct low_pass filter) {
    double taps = 2 * HALF_WIDTH + ceil(FILTER_SETTLES * filter.delay / playback->interval);
    if (taps > MAX_TAPS) {
        return false;
    }
    size_t length = (size_t)taps * PHASES + 1;
    playback->analog.at = playback_at;
    playback->taps = (int64_t)taps;
    free(playback->kernel);
    playback->kernel = malloc(length * sizeof *playback->kernel);

    long double warp = 2 * PHASES / playback->interval;
    long double first = filter.delay * warp;
    long double second = filter.inertia * warp * warp;
    long double in[3] = {0};
    long double out[3] = {0};
    for (size_t i = 0; playback->kernel && i < length; i++) {
        in[0] = windowed_sinc((double)i / PHASES - HALF_WIDTH);
        out[0] = (in[0] + 2 * in[1] + in[2] - (2 - 2 * second) * out[1] -
                  (1 - first + second) * out[2]) /
                 (1 + first + second);
        playback->kernel[i] = (float)out[0];
        for (int age = 2; age > 0; age--) {
            in[age] = in[age - 1];
            out[age] = out[age - 1];
        }
    }
    return playback->kernel != NULL;
}

static double turn_after(const struct playback *playback, size_t index) {
    float complex next = sample_at(playback, (int64_t)index + 1);
    return carg(next * conj(playback->samples[index])) / (2 * M_PI);
}

double playback_position(struct playback *playback, double time) {
    double place = fmin(time / playback->interval, (double)(playback->count - 1));
    size_t index = (size_t)fmax(place, 0);
    if (index < playback->unwrapped_to) {
        playback->unwrapped_to = 0;
        playback->unwrapped = 0;
    }
    for (; playback->unwrapped_to < index; playback->unwrapped_to++) {
        playback->unwrapped += turn_after(playback, playback->unwrapped_to);
    }
    return playback->unwrapped + (place - (double)index) * turn_after(playback, index);
}

void playback_free(struct playback *playback) {
    free(playback->samples);
    free(playback->kernel);
    *playback = (struct playback){0};
}
