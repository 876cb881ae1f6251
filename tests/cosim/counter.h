/* A controller's quadrature counter. An illegal step fails the run. */
#ifndef TESTS_COSIM_COUNTER_H
#define TESTS_COSIM_COUNTER_H

#include "tests/cosim/rig.h"

#define COUNTER_MAX_PULSES 32

struct counter {
    struct device device;
    const struct rig *rig;
    int64_t count; /* rises while A leads B */
    uint64_t edges, reversals;
    uint64_t shortest, longest; /* ticks from one edge to the next */
    double worst_error;         /* periods from the truth, around each edge made with no fault */
    unsigned faults;            /* rises of the fault pin */
    double fault_time, fault_error;       /* at the first: see counter_error() */
    int64_t pulse_at[COUNTER_MAX_PULSES]; /* the count during each Z pulse */
    unsigned pulses;

    uint64_t edge_tick;
    int direction;
};

void counter_attach(struct counter *counter, struct rig *rig);

/* Forgets all but the count. */
void counter_clear(struct counter *counter);

/* The true position at a time of the input, in periods, the front end's delay aside. */
double true_position(const struct rig *rig, double time);

/* The count less the truth, now, in counts. */
double counter_error(const struct counter *counter);

#endif
