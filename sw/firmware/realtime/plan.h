/* How the real-time path spends its cycles. application/planner.c works it out from the settings.
 */
#ifndef FIRMWARE_PLAN_H
#define FIRMWARE_PLAN_H

#include "sw/lib/subnyq.h"

#define PLAN_MAX_BATCH 64

struct plan {
    struct subnyq_config tracker; /* its period_ticks is set with or without witnesses */
    struct subnyq_timing timing;
    uint32_t spare_cycles; /* a sample, for disturbances, once rows and short batches give way */
    uint32_t idle_cycles;  /* a sample, with all its rows, in calm motion */
    uint32_t batch;        /* samples for each interrupt */
    uint32_t stride;       /* the fewest samples from one row to the next */
    uint32_t fault_delay;  /* in samples */
    bool feeds_outputs;
    bool sums_rows, copies_phases; /* into rows: that is asked for, and there is time for it */
};

#endif
