/* Bounds the work beyond the loops, whatever the input. Each sample pays off a little of the debt.
 * The tracker passes over samples while it is too deep in debt, which makes a gap like any other.
 */
#ifndef SUBNYQ_TRACKER_BUDGET_H
#define SUBNYQ_TRACKER_BUDGET_H

#include "steps.h"

struct budget {
    uint32_t spare, reserve; /* as for subnyq_set_budget() */
    uint32_t debt, clock;    /* in cycles, as at that sample */
};

static inline void budget_spend(struct budget *budget, uint32_t clock, uint32_t cycles) {
    uint32_t repaid = least(clock - budget->clock, UINT16_MAX) * budget->spare;
    budget->debt = budget->spare ? budget->debt - least(budget->debt, repaid) + cycles : 0;
    budget->clock = clock;
}

static inline bool budget_allows(const struct budget *budget, uint32_t cycles) {
    return budget->spare == 0 || budget->debt + cycles <= budget->reserve;
}

/* Samples from the latest spending until the debt is down to so many cycles. */
static inline uint32_t budget_wait(const struct budget *budget, uint32_t cycles) {
    return budget->debt <= cycles ? 0 : (budget->debt - cycles) / budget->spare + 1;
}

#endif
