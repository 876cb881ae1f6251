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
    bool lacks_unit; /* so that it is taken as seconds or hertz, unless a setting names another */
};

/* Text that bears on the rate, but was not understood. */
struct unread {
    uint64_t line; /* 0 if there was none */
    struct name text;
};

struct stated {
    struct statement interval;  /* the most precise */
    struct statement conflict;  /* the first that disagrees with it */
    long double time_unit;      /* in seconds, or 0 */
    long double rate_unit;      /* in hertz, or 0 */
    struct unread unread_value; /* a rate or interval with doubtful digits or an unknown unit */
    struct unread unread_unit;  /* what may be the unit of a value that lacks one */
    /* When the data starts, as an offset and as a time of day; NaN if not stated. */
    long double start, clock;
};

struct stated stated_nothing(void);

/* What the data tells about the settings around it. */
struct setting_place {
    uint64_t line;
    const bool *is_data; /* by column; may be NULL where no data stands beside */
    bool is_beside_data; /* or else each of those columns may have a value of its own */
    char decimal_mark;   /* the data's, or 0 */
};

/* Takes in one line. `below` is the next, or NULL. */
void stated_take(struct stated *stated, const struct cells *cells, const struct cells *below,
                 struct setting_place place);

/* `interval`, in the unit that another setting names if it lacks one of its own. */
struct statement stated_interval(const struct stated *stated);

#endif
