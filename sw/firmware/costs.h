/* What the firmware's work costs, in cycles. `make test-slow` fails if one is too low. */
#ifndef FIRMWARE_COSTS_H
#define FIRMWARE_COSTS_H

#include "sw/lib/subnyq.h"

struct cost {
    uint16_t sample, batch; /* for each sample, and for each interrupt */
};

struct costs {
    struct cost low_order, high_order; /* witnesses off: orders 1 to 3, and 4 to 8 */
    struct cost guarded;               /* with witnesses or at order auto, on calm motion */
    struct cost rough;                 /* the same on rough motion, with a witness each sample */
    struct cost burst;                 /* more, while one is armed */
    struct cost outputs;               /* more, with a controller output on */
    uint16_t interrupt; /* the part of a batch that is spent once, however many rows cut it */
    uint16_t witness;   /* each check of one */
    uint16_t start;     /* finding the speed; see test_slow_starting.c */
    uint16_t row;       /* from the tracker to the UART */
};

/* The margins are for the caches: a change to any code moves these by some per cent. */
static const struct costs LITE_CORE_COSTS = {
    .low_order = {28, 490},
    .high_order = {63, 1000},
    .guarded = {40, 590},
    .rough = {460, 1420},
    .burst = {9, 410},
    .outputs = {24, 290},
    .interrupt = 225,
    .witness = 65,
    .start = 19000,
    .row = 365,
};

static const struct costs FAST_CORE_COSTS = {
    .low_order = {29, 340},
    .high_order = {57, 850},
    .guarded = {43, 410},
    .rough = {390, 1200},
    .burst = {9, 410},
    .outputs = {22, 240},
    .interrupt = 150,
    .witness = 27,
    .start = 14000,
    .row = 280,
};

static inline struct cost tracking_cost(const struct costs *costs, unsigned order,
                                        unsigned witness_every) {
    if (order == SUBNYQ_ORDER_AUTO || witness_every != 0) {
        return costs->guarded;
    }
    return order <= 3 ? costs->low_order : costs->high_order;
}

#endif
