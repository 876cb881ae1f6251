/* Bounds the work beyond the loops, whatever the input. Each sample pays off a little of the debt.
 * The tracker passes over samples while it is too deep in debt, which makes a gap like any other.
 */
#ifndef SUBNYQ_TRACKER_BUDGET_H
#define SUBNYQ_TRACKER_BUDGET_H

#include "steps.h"

struct budget;

/* The debt is only an estimate. A caller that can measure its backlog may correct the budget, just
 * before each step beyond the loops. The tracker has done with all samples before `oldest`. */
typedef void budget_gauge(struct budget *budget, const struct subnyq_sample *oldest);

struct budget {
    uint32_t spare, reserve; /* as for subnyq_set_budget() */
    uint32_t debt, clock;    /* in cycles, as at that sample */
    budget_gauge *gauge;     /* or NULL */
};

/* As subnyq_set_budget(), with the reserve left to a gauge. Returns the spare cycles that the
 * checks of the limits leave. */
uint32_t tracker_set_gauge(struct subnyq_tracker *tracker, uint32_t spare_cycles,
                           budget_gauge *gauge);

static inline void budget_repay(struct budget *budget, uint32_t clock) {
    budget->debt -= least(budget->debt, least(clock - budget->clock, UINT16_MAX) * budget->spare);
    budget->clock = clock;
}

static inline bool budget_allows(const struct budget *budget, uint32_t cycles) {
    return budget->spare == 0 || budget->debt + cycles <= budget->reserve;
}

/* Samples from the latest repayment until the debt is down to so many cycles. */
static inline uint32_t budget_wait(const struct budget *budget, uint32_t cycles) {
    return budget->spare == 0 || budget->debt <= cycles
               ? 0
               : (budget->debt - cycles) / budget->spare + 1;
}

#endif
