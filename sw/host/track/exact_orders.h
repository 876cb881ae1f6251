/* Finds the orders from 1 to 4 that keep their margin through a whole recording. An order's
 * residual is the wrapped difference of the phases, so no count is needed for that. */
#ifndef HOST_TRACK_EXACT_ORDERS_H
#define HOST_TRACK_EXACT_ORDERS_H

#include "sw/host/track/unwrap_types.h"

enum {
    EXACT_ORDERS = 4,
    ALL_ORDERS = (1 << EXACT_ORDERS) - 1,              /* a set has a bit for each, from order 1 */
    ORDER_MARGIN = SUBNYQ_STEPS_PER_PERIOD * 41 / 100, /* 80 % of the limit, and some room */
};

/* Read `orders`. */
struct exact_orders {
    unsigned orders;
    uint32_t latest[EXACT_ORDERS];
};

void exact_orders_begin(struct exact_orders *exact);

/* Takes the blocks in turn. Differences that involve a missing sample are left out. */
void exact_orders_add(struct exact_orders *exact, const uint32_t *words, size_t count);

#endif
