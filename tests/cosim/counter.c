#include "tests/cosim/counter.h"

#include <math.h>

double true_position(const struct rig *rig, double time) {
    const struct motion *motion = &rig->encoder->motion;
    double delay = rig->bench.front_end.filter.delay;
    return motion_position(motion, time - delay) - motion_position(motion, -delay);
}

static double edges_per_period(const struct counter *counter) {
    int64_t ratio = counter->rig->settings.value[SETTING_ABZ];
    return (double)(ratio >> 32) / (double)(ratio & UINT32_MAX);
}

double counter_error(const struct counter *counter) {
    const struct rig *rig = counter->rig;
    return (double)counter->count -
           true_position(rig, bench_time(&rig->bench)) * edges_per_period(counter);
}

static void count_edge(struct counter *counter, const struct wires *wires, uint32_t changed) {
    bool differ = wires_high(wires, PIN_OUT_A) != wires_high(wires, PIN_OUT_B);
    int direction = differ == (changed == PIN_OUT_A) ? 1 : -1;
    if (counter->edges++) {
        uint64_t gap = wires->tick - counter->edge_tick;
        counter->shortest = gap < counter->shortest ? gap : counter->shortest;
        counter->longest = gap > counter->longest ? gap : counter->longest;
        counter->reversals += direction != counter->direction;
    }
    counter->edge_tick = wires->tick;
    counter->direction = direction;
    counter->count += direction;
    if (!wires_high(wires, PIN_FAULT)) {
        /* An edge belongs half way between two counts. */
        double error = (counter_error(counter) - direction / 2.0) / edges_per_period(counter);
        counter->worst_error = fmax(counter->worst_error, fabs(error));
    }
}

static void step(struct device *device, struct wires *wires, uint32_t changed) {
    struct counter *counter = (struct counter *)device;
    uint32_t lines = changed & (PIN_OUT_A | PIN_OUT_B);
    if (lines == (PIN_OUT_A | PIN_OUT_B)) {
        wires_fail(wires, "A and B changed together");
    } else if (lines) {
        count_edge(counter, wires, lines);
    }
    if (wires_high(wires, PIN_OUT_Z)) {
        if (changed & PIN_OUT_Z && counter->pulses < COUNTER_MAX_PULSES) {
            counter->pulse_at[counter->pulses++] = counter->count;
        } else if (lines) {
            wires_fail(wires, "Z lasted more than a count");
        }
    }
    if (changed & PIN_FAULT && wires_high(wires, PIN_FAULT) && counter->faults++ == 0) {
        counter->fault_time = bench_time(&counter->rig->bench);
        counter->fault_error = counter_error(counter);
    }
}

void counter_clear(struct counter *counter) {
    *counter = (struct counter){counter->device, counter->rig, counter->count, .shortest = NEVER};
}

void counter_attach(struct counter *counter, struct rig *rig) {
    const uint32_t pins = PIN_OUT_A | PIN_OUT_B | PIN_OUT_Z | PIN_FAULT;
    *counter = (struct counter){{.step = step, .watch = pins, .wake = NEVER}, .rig = rig};
    counter_clear(counter);
    board_attach(&rig->bench.board, &counter->device);
}
