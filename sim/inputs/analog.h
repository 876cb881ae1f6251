/* The two voltages on an ADC's inputs. */
#ifndef SIM_INPUTS_ANALOG_H
#define SIM_INPUTS_ANALOG_H

#include <complex.h>

/* The filter 1 / (1 + delay s + inertia s^2). At low frequency it lags by `delay` seconds. */
struct low_pass {
    double delay, inertia;
};

/* A source embeds this as its first member. */
struct analog {
    /* cos + i sin behind the filter, each from -1 to 1 over the ADC's range. `time` is 0 or more,
     * and may lie beyond the end of the input. */
    double complex (*at)(struct analog *analog, const struct low_pass *filter, double time);
};

#endif
