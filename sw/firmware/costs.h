/* What the firmware's work costs, in cycles. `make test-slow` fails if one is too low. */
#ifndef FIRMWARE_COSTS_H
#define FIRMWARE_COSTS_H

#include "sw/lib/subnyq.h"

/* The watch on the ring is not planned for. It runs in the interrupt if the plan leaves so many of
 * every 240 cycles idle, and takes under that while the signal is healthy. */
#define RING_GUARD_LEAST_IDLE 24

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
    struct tracking_cost steady;                /* `auto`, or any order with witnesses */
    struct tracking_cost rough;                 /* motion that only order 2 follows */
    struct cost burst;                          /* more, while one is armed */
    struct cost sum;                            /* more for summed rows; a batch is a row */
    uint16_t line, parabola; /* more for each batch, with a controller output on */
    uint16_t witness;        /* each check of one */
    uint16_t start_alone;    /* a start that fails, without witnesses */
    uint16_t start;          /* finding the speed, or a dropout; see test_slow_starting.c */
    uint16_t start_outputs;  /* more, with an output on */
    uint16_t dropout;        /* how long the FIFO must last to ride one out; see test_ride.c */
    uint16_t row;            /* from the tracker to the UART */
    uint16_t phases;         /* more for a phase row, likewise */
    uint16_t limits_percent; /* of all cycles, at any rate: `max-speed` or `max-acceleration` */
    uint16_t load_percent;   /* the rest is for commands, calibration and disturbances */
};

/* A change to any code moves those of a batch by a cache miss or so. `load_percent` covers that. */
static const struct costs LITE_CORE_COSTS = {
    .low_order = {{19, 510}, 330},
    .high_order = {{58, 750}, 480},
    .steady = {{39, 615}, 400},
    .rough = {{98, 1700}, 1500},
    .burst = {7, 420},
    .sum = {12, 510},
    .line = 900,
    .parabola = 400,
    .witness = 68,
    .start_alone = 8400,
    .start = 15500,
    .start_outputs = 2000,
    .dropout = 20400,
    .row = 345,
    .phases = 1450,
    .limits_percent = 24,
    .load_percent = 95,
};

static const struct costs FAST_CORE_COSTS = {
    .low_order = {{21, 360}, 195},
    .high_order = {{58, 520}, 250},
    .steady = {{44, 435}, 320},
    .rough = {{87, 1000}, 900},
    .burst = {11, 300},
    .sum = {17, 430},
    .line = 380,
    .parabola = 200,
    .witness = 32,
    .start_alone = 8800,
    .start = 12100,
    .start_outputs = 6500,
    .dropout = 0, /* any rate that fits has the time */
    .row = 235,
    .phases = 1350,
    .limits_percent = 6,
    .load_percent = 98,
};

static inline struct tracking_cost tracking_cost(const struct costs *costs, unsigned order,
                                                 unsigned witness_every) {
    return witness_every != 0 || order == SUBNYQ_ORDER_AUTO ? costs->steady
           : order <= 3                                     ? costs->low_order
                                                            : costs->high_order;
}

/* Batches of 1 or 2 get a parabola, which need not be carried to the newest sample. */
static inline uint16_t outputs_cost(const struct costs *costs, unsigned batch) {
    return batch <= 2 ? costs->parabola : costs->line;
}

#endif
