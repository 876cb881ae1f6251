#include "sw/host/timebase.h"

#include <math.h>

enum {
    MAX_DIGITS = 12
};

long double timebase_period(struct timebase timebase) {
    return (long double)timebase.ticks / timebase.clock_hz;
}

/* `value` to so many digits, as a fraction; zeros if its terms would not fit. */
static struct timebase rounded(long double value, int digits) {
    int place = (int)floorl(log10l(value)) - digits + 1;
    long double mantissa = roundl(value / powl(10, place));
    if (place < -18) {
        return (struct timebase){0};
    }
    return (struct timebase){(uint64_t)roundl(mantissa * powl(10, place > 0 ? place : 0)),
                             (uint64_t)roundl(powl(10, place < 0 ? -place : 0))};
}

static long double miss(struct timebase timebase, long double period) {
    return timebase.clock_hz ? fabsl(timebase_period(timebase) - period) : INFINITY;
}

bool timebase_near(long double period, long double doubt, struct timebase *timebase) {
    if (!(period >= 1e-15L && period <= 1e6L)) {
        return false;
    }
    for (int digits = 1; digits <= MAX_DIGITS; digits++) {
        struct timebase rate = rounded(1 / period, digits);
        struct timebase by_rate = {rate.clock_hz, rate.ticks}, by_period = rounded(period, digits);
        *timebase = miss(by_period, period) <= miss(by_rate, period) ? by_period : by_rate;
        if (miss(*timebase, period) <= doubt + period * 1e-13L) {
            break;
        }
    }
    return true;
}
