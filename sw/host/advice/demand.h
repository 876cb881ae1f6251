/* What a motion and noise ask of each order. Lengths are in signal periods. docs/advise.md has the
 * method. */
#ifndef HOST_ADVICE_DEMAND_H
#define HOST_ADVICE_DEMAND_H

#include "sim/inputs/motion.h"
#include "sw/lib/subnyq.h"

/* Order n tracks while the n-th difference of the phase stays under this. */
#define RESIDUAL_LIMIT 0.5
/* The share of that which a safe choice leaves unused. */
#define SAFE_MARGIN 0.2

/* Indexed by order, from 1. NaN where unknown. */
struct by_order {
    double value[SUBNYQ_ORDER_MAX + 1];
};

struct demand {
    const struct motion *motion; /* NULL to go by `peaks` */
    size_t probes;               /* how many instants of the motion to look at */
    struct by_order peaks;       /* of its derivatives, per second to the n; 0 where not stated */
    double noise;                /* of the phase, rms */
};

/* The motion's largest n-th differences at a sample period. */
struct by_order demand_differences(const struct demand *demand, double period);

/* What the noise may add to the residual. */
double demand_noise(const struct demand *demand, int order);

/* The share of the limit that is left; negative if the order fails. */
double demand_margin(const struct demand *demand, int order, double difference);

/* The rate from which upwards the margin is safe; infinity if noise leaves none. */
struct by_order demand_lowest_rates(const struct demand *demand);

#endif
