/* Where a text file keeps its samples, worked out from the shape of its first lines.
 * docs/files.md gives the rules. */
#ifndef HOST_READER_LAYOUT_H
#define HOST_READER_LAYOUT_H

#include "sw/host/reader/head.h"
#include "sw/host/reader/source.h"
#include "sw/host/reader/stated.h"
#include "sw/host/reader/time_steps.h"

/* The block of numbers, and the header above it. */
struct block {
    bool is_data[MAX_COLUMNS];
    size_t first_column, last_column;
    size_t first_row;      /* in the head */
    bool rows_have_labels; /* text before the first number does not rule a row out */
    size_t named_columns;  /* how far the header reaches; 0 without one */
    struct channel column[MAX_COLUMNS];
};

bool block_find(struct block *block, const struct head *head, struct error *error);

/* Fills in the columns' names and units. */
bool block_read_header(struct block *block, const struct head *head, struct error *error);

/* Some instruments head their columns 1, 2 and so on. */
bool could_name_channel(const struct number *number);

/* How a line fits the block. */
struct row_shape {
    size_t numbers, texts, blanks; /* among the block's columns */
    bool has_measurement;          /* a number that could not name a channel */
    bool starts_with_number;       /* in the first of them */
    bool is_labelled;              /* as a setting is, by text before the first number */
};

struct row_shape block_shape(const struct block *block, const struct cells *cells);

/* Whether a line among the rows is a remark, a footer or a further header, rather than a row. */
bool block_is_text(const struct block *block, const struct cells *cells);

enum axis {
    AXIS_NONE,
    AXIS_TIME,
    AXIS_INDEX,
};

struct layout {
    uint64_t first_line;
    char delimiter;
    struct block block;
    struct stated stated;

    long double axis_unit; /* in seconds; 0 if the file does not say */
    struct time_style axis_style;
    size_t axis_column;
    enum axis axis;
    struct name unread_heading; /* text above the time column in which a unit may be hidden */
    bool heading_has_factor;    /* so that no unit that is named is the column's */
    size_t unread_time_column;  /* from 1: one that is named as a time, but holds text; or 0 */

    /* An index beside the time column, which shows gaps that coarse times hide. */
    size_t index_column;
    double index_step; /* 0 if there is none */

    size_t channel_count;
    size_t channel_column[MAX_COLUMNS];
};

bool layout_find(struct layout *layout, const struct head *head, struct error *error);

#endif
