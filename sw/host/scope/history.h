/* The recent past of a track, for rolling plots. A bin keeps the extremes and the flags of all its
 * rows, so that no peak is lost however long the span. */
#ifndef HOST_SCOPE_HISTORY_H
#define HOST_SCOPE_HISTORY_H

#include <stdbool.h>
#include <stdint.h>

enum {
    HISTORY_BINS = 400
};

/* Starts as all zeros. */
struct extremes {
    uint64_t rows;
    int64_t lowest, highest; /* positions, in steps */
    double slowest, fastest; /* signed velocities, in periods a second */
    double least_margin;     /* as a part of half a period */
    uint32_t flags;
    bool follows_gap;
};

void extremes_merge(struct extremes *into, const struct extremes *more);

/* Starts as all zeros, but for the span. */
struct history {
    double span;     /* seconds */
    uint64_t newest; /* number of a bin since time 0 */
    struct extremes bins[HISTORY_BINS];
};

/* `time` is in seconds, and never falls. */
void history_add(struct history *history, double time, const struct extremes *row);

/* Place 0 is the oldest. */
const struct extremes *history_bin(const struct history *history, unsigned place);

#endif
