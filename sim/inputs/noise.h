/* Seeded noise that depends only on its arguments, so that a run repeats whatever came before. */
#ifndef SIM_INPUTS_NOISE_H
#define SIM_INPUTS_NOISE_H

#include <complex.h>
#include <stdint.h>

uint64_t noise_bits(uint64_t seed, uint64_t index);

/* Both parts are normal with a standard deviation of 1, and independent. */
double complex noise_pair(uint64_t seed, uint64_t index);

#endif
