/* What the firmware's work costs, in cycles. `make bench-cycles` measures these. */
#ifndef FIRMWARE_COSTS_H
#define FIRMWARE_COSTS_H

#include "sw/lib/subnyq.h"

struct costs {
    uint16_t sample[SUBNYQ_ORDER_MAX + 1];    /* by order, witnesses off */
    uint16_t witnessed[SUBNYQ_ORDER_MAX + 1]; /* the same with witnesses on */
    uint16_t witness;                         /* each check of one */
    uint16_t batch;                           /* each interrupt */
    uint16_t outputs;                         /* each interrupt, with a controller output on */
    uint16_t row;                             /* from the tracker to the UART */
    uint16_t burst;                           /* each sample, while a burst is armed */
    uint16_t burst_batch;                     /* and each batch */
};

static const struct costs LITE_CORE_COSTS = {
    .sample = {100, 100, 100, 100, 100, 100, 100, 100, 100},
    .witnessed = {100, 100, 100, 100, 100, 100, 100, 100, 100},
    .witness = 300,
    .batch = 300,
    .outputs = 300,
    .row = 500,
    .burst = 8,
    .burst_batch = 300,
};

static const struct costs FAST_CORE_COSTS = {
    .sample = {100, 100, 100, 100, 100, 100, 100, 100, 100},
    .witnessed = {100, 100, 100, 100, 100, 100, 100, 100, 100},
    .witness = 200,
    .batch = 250,
    .outputs = 200,
    .row = 400,
    .burst = 8,
    .burst_batch = 300,
};

#endif
