/* A recorded pair as a continuous signal, by band-limited interpolation. */
#ifndef SIM_INPUTS_PLAYBACK_H
#define SIM_INPUTS_PLAYBACK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/inputs/analog.h"

/* After its end, the signal stands still. */
struct playback {
    struct analog analog;
    float complex *samples; /* cos + i sin, centred; from malloc(), and freed by playback_free() */
    size_t count;
    double interval;
    float *kernel;
    int64_t taps;
    size_t unwrapped_to; /* the latest sample that playback_position() has summed up */
    double unwrapped;
};

/* Call once `samples`, `count` and `interval` are set. This filter is used in place of the ADC's.
 * Returns false when out of memory. */
bool playback_prepare(struct playback *playback, struct low_pass filter);

/* The phase from the start in periods, by plain unwrapping. Cheap while `time` only rises. */
double playback_position(struct playback *playback, double time);

void playback_free(struct playback *playback);

#endif
