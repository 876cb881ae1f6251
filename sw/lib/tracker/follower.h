/* Follows rough motion. The filter runs beside it, to tell when the motion is steady again. */
#ifndef SUBNYQ_TRACKER_FOLLOWER_H
#define SUBNYQ_TRACKER_FOLLOWER_H

#include "predictor.h"
#include "steady.h"

struct follower {
    unsigned order;      /* as configured */
    uint32_t gate;       /* order 2 is taken instead, while the acceleration stays within this */
    uint32_t settled;    /* samples in a row that the filter has predicted */
    bool at_order_2;     /* the latest sample was taken so */
    uint32_t settles_at; /* so many end rough motion */
};

static inline void follower_begin(struct follower *follower) {
    follower->settled = 0;
    follower->at_order_2 = false;
}

/* Gives the filter a followed position, and counts the samples in a row that it has predicted. */
IN_LINE uint32_t follower_settle(struct filter *filter, uint32_t position, uint32_t settled) {
    uint32_t residual = position - filter_prediction(filter);
    filter_update(filter, residual);
    return is_within(residual, filter->gate) ? settled + 1 : 0;
}

/* Takes one sample, and returns its residual. A second opinion is another order's. */
uint32_t follower_step(struct follower *follower, struct history *history, struct filter *filter,
                       uint32_t phase, bool second_opinion);

/* The loop for what follower_step() would take at order 2 with no `margin`. */
void follower_run(struct follower *follower, struct run *run, struct history *history,
                  struct filter *filter, struct witnesses *witnesses);

/* Takes the latest samples again for a second opinion. Returns the size of the largest residual. */
uint32_t follower_reread(struct follower *follower, struct history *history, struct filter *filter,
                         uint32_t count);

/* Whether so many of the latest samples hold motion that could have slipped. */
bool follower_was_violent(const struct history *history, uint32_t count);

/* As witness_error(), for the latest sample. */
uint32_t follower_witness_error(const struct follower *follower, const struct history *history,
                                const struct witnesses *witnesses,
                                const struct subnyq_sample *sample);

#endif
