/* What the settings above or beside the data say about time: "Sample Interval,2e-08",
 * "#Sample rate: 1 MHz", or "Increment" with its value in the cell below. */
#ifndef HOST_READER_STATED_H
#define HOST_READER_STATED_H

#include <stdint.h>

#include "sw/host/reader/cells.h"

struct statement {
    uint64_t line;        /* 0 if there was none */
    long double interval; /* in seconds */
    long double doubt;    /* from rounding in print */
    bool is_rate;
};

struct stated {
    struct statement interval; /* the most precise */
    struct statement conflict; /* the first that disagrees with it */
    long double time_unit;     /* in seconds, or 0 */
    /* When the data starts, as an offset and as a time of day; NaN if not stated. */
    long double start, clock;
};

struct stated stated_nothing(void);

/* Takes in one line. `below` is the next, or NULL. `is_data` marks the columns that hold channels,
 * each of which may have a value of its own; it may be NULL. */
void stated_take(struct stated *stated, const struct cells *cells, const struct cells *below,
                 const bool *is_data, uint64_t line);

#endif
