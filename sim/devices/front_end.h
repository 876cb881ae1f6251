/* What an ADC model converts, and the input's own time. */
#ifndef SIM_DEVICES_FRONT_END_H
#define SIM_DEVICES_FRONT_END_H

#include "sim/inputs/analog.h"
#include "sim/pins.h"

struct front_end {
    struct analog *input;
    struct low_pass filter;
    unsigned bits;
    double noise; /* the ADC's own, in codes rms */
    uint64_t seed;
    bool armed;      /* the next conversion is to be time 0 */
    uint64_t origin; /* the tick of time 0. Until then it is NEVER, and the input stands still */
};

/* Left-aligned two's complement. */
struct codes {
    int16_t sin, cos;
};

struct codes front_end_convert(struct front_end *front_end, const struct wires *wires);

/* The input's time at a tick. */
double front_end_time(const struct front_end *front_end, const struct wires *wires, uint64_t tick);

#endif
