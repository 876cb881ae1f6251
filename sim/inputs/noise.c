#include "sim/inputs/noise.h"

#include <math.h>

/* The finaliser of SplitMix64. */
static uint64_t mix(uint64_t bits) {
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return bits ^ bits >> 31;
}

uint64_t noise_bits(uint64_t seed, uint64_t index) {
    return mix(mix(seed) + (index + 1) * UINT64_C(0x9E3779B97F4A7C15));
}

double complex noise_pair(uint64_t seed, uint64_t index) {
    uint64_t bits = noise_bits(seed, index);
    double radius = sqrt(-2 * log(((double)(bits >> 32) + 0.5) * 0x1p-32));
    double angle = (uint32_t)bits * 0x1p-32 * 2 * M_PI;
    return radius * (cos(angle) + I * sin(angle));
}
