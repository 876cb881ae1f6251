/* What the firmware's work costs on calm motion, in cycles. `make bench-cycles` measures these, and
 * fails if one is too low. */
#ifndef FIRMWARE_COSTS_H
#define FIRMWARE_COSTS_H

#include "sw/lib/subnyq.h"

struct cost {
    uint16_t sample, batch; /* for each sample, and for each interrupt */
};

struct costs {
    struct cost low_order, high_order; /* witnesses off: orders 1 to 3, and 4 to 8 */
    struct cost guarded;               /* with witnesses, or at order auto */
    struct cost burst;                 /* more, while one is armed */
    uint16_t outputs;                  /* more for each interrupt, with a controller output on */
    uint16_t witness;                  /* each check of one */
    uint16_t row;                      /* from the tracker to the UART */
};

static const struct costs LITE_CORE_COSTS = {
    .low_order = {41, 580},
    .high_order = {77, 800},
    .guarded = {64, 640},
    .burst = {8, 400},
    .outputs = 140,
    .witness = 60,
    .row = 780,
};

static const struct costs FAST_CORE_COSTS = {
    .low_order = {45, 360},
    .high_order = {71, 380},
    .guarded = {60, 380},
    .burst = {7, 360},
    .outputs = 100,
    .witness = 30,
    .row = 640,
};

static inline struct cost tracking_cost(const struct costs *costs, unsigned order,
                                        unsigned witness_every) {
    if (order == SUBNYQ_ORDER_AUTO || witness_every != 0) {
        return costs->guarded;
    }
    return order <= 3 ? costs->low_order : costs->high_order;
}

#endif
