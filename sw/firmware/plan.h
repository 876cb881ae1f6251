/* Fits the settings into the cycles that the core has, or refuses them. */
#ifndef FIRMWARE_PLAN_H
#define FIRMWARE_PLAN_H

#include "sw/lib/protocol/settings.h"
#include "sw/lib/subnyq.h"

#define PLAN_MAX_BATCH 64

struct plan {
    struct subnyq_config tracker; /* its period_ticks is set with or without witnesses */
    uint32_t batch;               /* samples for each interrupt */
    uint32_t stride;              /* the fewest samples from one row to the next */
    bool feeds_outputs;
};

/* A refusal names the shortest period that the other settings allow. */
bool plan_make(struct plan *plan, const struct settings *settings, struct refusal *refusal);

/* Whether the cycles that are left over will do to keep a burst. Refuses likewise. */
bool plan_allows_burst(const struct plan *plan, const struct settings *settings,
                       struct refusal *refusal);

#endif
