/* Runs the exact orders side by side through a recording, to see which of them to believe. */
#ifndef HOST_TRACK_PLAUSIBLE_ORDERS_H
#define HOST_TRACK_PLAUSIBLE_ORDERS_H

#include "sw/host/track/exact_orders.h"

struct plausible_orders {
    unsigned exact;
    unsigned strays; /* those of them that leave the lowest one's speed, and stay away to the end */
    unsigned returns; /* those that end at the speed of the survey */
};

/* Of `exact`, which must not be empty, drops each order that leaps where another is smooth, that
 * moves while another rests, or that runs away from another. Speeds are the survey's, in steps. */
bool plausible_orders_find(struct plausible_orders *orders, const struct phase_source *source,
                           int64_t start_speed, int64_t end_speed, struct error *error);

#endif
