/* Turns times into samples, and rates per second into lengths. */
#ifndef SUBNYQ_TRACKER_SAMPLE_RATE_H
#define SUBNYQ_TRACKER_SAMPLE_RATE_H

#include "steps.h"

struct sample_rate {
    uint32_t clock_hz, period_ticks; /* neither is 0 */
};

/* Rounded down, and then kept from `fewest` to `most`. */
uint32_t samples_in(struct sample_rate rate, uint32_t microseconds, uint32_t fewest, uint32_t most);

/* What a quantity gains in so many samples. Rounds up, and stops at 2^60. */
uint64_t gain_over(struct sample_rate rate, uint64_t per_second, uint32_t samples);

#endif
