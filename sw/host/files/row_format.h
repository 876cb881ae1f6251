/* The values of a row as text. Time and position are worked out in integers, so that no step is
 * lost in a large total. */
#ifndef HOST_FILES_ROW_FORMAT_H
#define HOST_FILES_ROW_FORMAT_H

#include "sw/host/cli/quantity.h"
#include "sw/host/smoothing/row_maker.h"
#include "sw/host/timebase.h"

enum {
    ROW_LINE_BYTES = 1024
};

/* A count times numerator / denominator is a number of units in the last of `decimals` places. */
struct decimal_scale {
    uint64_t numerator, denominator;
    int decimals;
};

struct row_format {
    struct timebase timebase;
    int time_decimals;
    struct decimal_column {
        struct decimal_scale scale;
        int finer; /* decimals beyond those of the scale */
    } position, velocity, acceleration;
};

struct row_format row_format_of(const struct scale *scale, struct timebase timebase);

/* Gives the columns the decimals that thinned or smoothed rows need. */
void row_format_refine(struct row_format *format, const struct row_recipe *recipe);

/* A line of CSV with its newline, but no terminator. Returns its length. */
size_t row_format_line(const struct row_format *format, const struct result *row,
                       char line[ROW_LINE_BYTES]);

/* In seconds, without the unit. */
struct short_text time_format(const struct row_format *format, uint64_t sample);

/* A position as the CSV has it, without the unit. */
struct short_text position_format(int64_t steps, const struct scale *scale);

/* The most that position_format() gives; it leaves out trailing zeros. */
int position_decimals(const struct scale *scale);

/* As position_format() for a row that may be smoothed, with its part of a step. */
struct short_text fine_position_format(const struct result *row, const struct scale *scale);

struct status_text {
    char text[176];
};

/* "ok", or the flags' names joined by "|". */
struct status_text status_format(uint32_t flags);

#endif
