/* What the firmware's work costs, in cycles. `make test-slow` fails if one is too low. */
#ifndef FIRMWARE_COSTS_H
#define FIRMWARE_COSTS_H

#include "sw/lib/subnyq.h"

struct cost {
    uint16_t sample, batch; /* for each sample, and for each interrupt */
};

/* Of the tracker and the interrupt. A row within a batch costs one more `call`. */
struct tracking_cost {
    struct cost cost;
    uint16_t call;
};

struct costs {
    struct tracking_cost low_order, high_order; /* witnesses off: orders 1 to 3, and 4 to 8 */
    struct tracking_cost alone,
        witnessed;              /* steady motion: `auto` without witnesses; any order with them */
    struct tracking_cost rough; /* motion that only order 2 follows */
    struct cost burst;          /* more, while one is armed */
    struct cost outputs;        /* more, with a controller output on */
    uint16_t witness;           /* each check of one */
    uint16_t start_alone;       /* a start that fails, without witnesses */
    uint16_t start;             /* finding the speed; see test_slow_starting.c */
    uint16_t row;               /* from the tracker to the UART */
    uint16_t load_percent;      /* the rest is for commands, calibration and disturbances */
};

/* The margins are for the caches: a change to any code moves these by some per cent. */
static const struct costs LITE_CORE_COSTS = {
    .low_order = {{29, 530}, 300},
    .high_order = {{62, 900}, 600},
    .alone = {{35, 880}, 450},
    .witnessed = {{42, 750}, 395},
    .rough = {{70, 1900}, 1500},
    .burst = {6, 400},
    .outputs = {10, 720},
    .witness = 66,
    .start_alone = 8400,
    .start = 19000,
    .row = 350,
    .load_percent = 95,
};

static const struct costs FAST_CORE_COSTS = {
    .low_order = {{31, 350}, 180},
    .high_order = {{52, 500}, 250},
    .alone = {{36, 420}, 250},
    .witnessed = {{44, 400}, 250},
    .rough = {{66, 1250}, 900},
    .burst = {9, 410},
    .outputs = {22, 240},
    .witness = 33,
    .start_alone = 10000,
    .start = 14000,
    .row = 250,
    .load_percent = 97,
};

static inline struct tracking_cost tracking_cost(const struct costs *costs, unsigned order,
                                                 unsigned witness_every) {
    return witness_every != 0           ? costs->witnessed
           : order == SUBNYQ_ORDER_AUTO ? costs->alone
           : order <= 3                 ? costs->low_order
                                        : costs->high_order;
}

#endif
