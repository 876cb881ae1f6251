/* Checks that a column of times is even, as far as its printed digits can tell, and finds the step.
 *
 * Each time stands for a range, half a last digit either way. Any two then bound the step, and the
 * column is even as long as all those bounds overlap. */
#ifndef HOST_READER_TIME_STEPS_H
#define HOST_READER_TIME_STEPS_H

#include "sw/host/reader/cells.h"
#include "sw/host/reader/lines.h"
#include "sw/host/reader/time_log.h"

/* How a column is printed, and its usual step. */
struct time_style {
    long double typical_step; /* the median; 0 if most times repeat */
    long double rough_step;   /* the same, or the mean where that is 0 */
    int finest_place, most_digits;
    bool padded;
    bool exact; /* an index */
};

enum {
    TIME_ANCHORS = 5
};

struct time_steps {
    struct time_style style;
    const char *row_word; /* what messages call a row */
    struct time_log *log; /* if there is one, the times need only never go back */
    uint64_t count;
    struct time_point {
        uint64_t index;
        long double time, doubt;
    } first, latest, anchor[TIME_ANCHORS];
    long double shortest, longest; /* bounds of the step */
    long double half_days;         /* added to a clock that has wrapped, in seconds */
    bool varies;
    /* Where the last digit is as large as a step, rounding can look like a gap or a repeat. */
    uint64_t coarse_steps, odd_steps, first_odd_line;
    long double first_odd_step;
};

/* Returns whether these first numbers of a column, HEAD_MAX_LINES at most, mostly rise evenly. */
bool time_style_of(const struct number *numbers, size_t count, struct time_style *style);

void time_steps_begin(struct time_steps *steps, const struct time_style *style,
                      const char *row_word, struct time_log *log);
bool time_steps_add(struct time_steps *steps, const struct number *time, uint64_t line,
                    struct error *error);

/* After two or more times: the step, in the column's unit, and how far off it may be. */
bool time_steps_end(const struct time_steps *steps, long double *step, long double *doubt,
                    struct error *error);

#endif
