/* Makes the rows that users see from what a tracker gave: thins them, takes velocity and
 * acceleration over each row's interval, or smooths all three. See docs/smoothing.md.
 *
 * After each row_maker_add(), and after row_maker_end(), call row_maker_next() until it fails. */
#ifndef HOST_SMOOTHING_ROW_MAKER_H
#define HOST_SMOOTHING_ROW_MAKER_H

#include "sw/host/smoothing/smoother.h"
#include "sw/lib/protocol/protocol.h"

/* Lengths are in steps, and time is in samples. */
struct result {
    uint64_t sample;
    int64_t position;
    double fraction; /* of a step, to add to that: -0.5 to 0.5 */
    double velocity, acceleration;
    uint32_t flags; /* of its sample and of those since the previous row */
};

static inline struct result result_of(uint64_t sample, const struct row *row) {
    return (struct result){sample, row->position, 0, row->velocity, row->acceleration, row->flags};
}

struct row_recipe {
    uint32_t span;    /* samples from one input to the next */
    uint32_t stride;  /* and from one row to the next; without a bandwidth, a multiple of that */
    double bandwidth; /* in cycles a sample, at most 0.5 / span; 0 for none */
};

struct row_maker {
    struct row_recipe recipe;
    struct smoother smoother;
    bool has_input, is_continuous, is_smooth, is_written;
    uint64_t smoothed, lone; /* inputs so far; of them, those that were one sample of several */
    uint64_t due;            /* the next row's sample */
    struct result input;     /* the latest */
    uint32_t flags;          /* since the latest row */
    struct result measured;  /* the latest input whose differences were taken, with them */
    double measured_samples; /* over which its velocity was taken */
};

void row_maker_begin(struct row_maker *maker, const struct row_recipe *recipe);

/* `input` is as result_of() gives it. Samples must rise, and the first makes a row. `sum` is that
 * of a summed row, or NULL. */
void row_maker_add(struct row_maker *maker, const struct result *input, const int32_t *sum);

/* Declares that the next input may not go on from the last: flags between them are missing. */
void row_maker_break(struct row_maker *maker);

/* Makes the last input a row, unless it is one. */
void row_maker_end(struct row_maker *maker);

bool row_maker_next(struct row_maker *maker, struct result *row);

#endif
