#include "sim/devices/front_end.h"

#include <math.h>

#include "sim/inputs/noise.h"

double front_end_time(const struct front_end *front_end, const struct wires *wires, uint64_t tick) {
    return tick > front_end->origin ? (double)(tick - front_end->origin) / wires->clock_hz : 0;
}

static int16_t quantise(double level, double noise, unsigned bits) {
    double half_range = 1 << (bits - 1);
    double code = fmax(fmin(rint(level * half_range + noise), half_range - 1), -half_range);
    return (int16_t)(code * (1 << (16 - bits)));
}

struct codes front_end_convert(struct front_end *front_end, const struct wires *wires) {
    if (front_end->armed) {
        front_end->armed = false;
        front_end->origin = wires->tick;
    }
    double time = front_end_time(front_end, wires, wires->tick);
    double complex pair = front_end->input->at(front_end->input, &front_end->filter, time);
    double complex noise =
        front_end->noise * noise_pair(~front_end->seed, wires->tick - front_end->origin);
    return (struct codes){quantise(cimag(pair), cimag(noise), front_end->bits),
                          quantise(creal(pair), creal(noise), front_end->bits)};
}
