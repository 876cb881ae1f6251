/* What a rate must hold against: a spike every millisecond, and a dropout every 20 ms. */
#ifndef TESTS_COSIM_DIRT_H
#define TESTS_COSIM_DIRT_H

#include "sim/inputs/encoder.h"

#define DIRT_SPIKE_S 4e-6
#define DIRT_SPIKE_PERIODS 0.3
#define DIRT_SPIKES_APART_S 1.003e-3 /* so that they drift against the samples and the dropouts */
#define DIRT_DROPOUT_S 100e-6
#define DIRT_DROPOUTS_APART_S 20.011e-3

static inline void add_dirt(struct encoder *encoder, double first_spike, double first_dropout) {
    encoder_add_event(encoder, (struct event){EVENT_SPIKE, first_spike, DIRT_SPIKE_S,
                                              DIRT_SPIKE_PERIODS, DIRT_SPIKES_APART_S});
    encoder_add_event(encoder, (struct event){EVENT_DROPOUT, first_dropout, DIRT_DROPOUT_S, 0,
                                              DIRT_DROPOUTS_APART_S});
}

#endif
