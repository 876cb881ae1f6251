/* A sample period as an exact fraction, so that times do not drift. */
#ifndef HOST_TIMEBASE_H
#define HOST_TIMEBASE_H

#include <stdbool.h>
#include <stdint.h>

/* ticks / clock_hz seconds. Neither is 0. */
struct timebase {
    uint64_t ticks, clock_hz;
};

long double timebase_period(struct timebase timebase);

/* The period within `doubt` of `period` that is shortest to write, as a period or as a rate: one of
 * 22.6757 us is taken for 44.1 kHz. Returns false outside 1 fs to 1e6 s. */
bool timebase_near(long double period, long double doubt, struct timebase *timebase);

#endif
