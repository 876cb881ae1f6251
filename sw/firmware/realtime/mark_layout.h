/* Where the reference marks of a scale or a disc lie, and how distance-coded ones are read. This is
 * arithmetic alone. A place is a number of signal periods from the first fixed mark.
 *
 * With a nominal increment N, section k has a fixed mark at kN and a coded one at kN + N/2 + k + 1.
 * So no two gaps between neighbours are alike, and every one is under N. */
#ifndef FIRMWARE_MARK_LAYOUT_H
#define FIRMWARE_MARK_LAYOUT_H

#include <stdbool.h>
#include <stdint.h>

struct mark_layout {
    int32_t increment; /* 0 for one mark in each revolution */
    int32_t lines;     /* 0 for a linear scale */
};

/* Whether distance-coded marks can be laid out so. */
bool mark_layout_is_valid(const struct mark_layout *layout);

/* The same place within the first revolution. */
int32_t mark_layout_wrap(const struct mark_layout *layout, int32_t place);

/* How far a place is beyond the nearest mark. There must be an increment, or lines. */
int32_t mark_layout_beyond(const struct mark_layout *layout, int32_t place);

enum {
    MARK_TRAIL_LENGTH = 5
};

/* The latest different marks, newest first, as distances from the newest. */
struct mark_trail {
    unsigned count;
    int32_t marks[MARK_TRAIL_LENGTH];
};

enum mark_reading {
    MARKS_SAY_NOTHING, /* the first mark, or the same one again */
    MARKS_DISAGREE,    /* one is missing or false, or the count is wrong */
    MARKS_SUGGEST,     /* all fit the place, but they are too few */
    MARKS_CONFIRM,
};

/* Adds a mark that lies `gap` periods from the newest. The last two readings give its place.
 * `is_suspect` says that marks have been missing or false before. */
enum mark_reading mark_trail_add(struct mark_trail *trail, const struct mark_layout *layout,
                                 int32_t gap, bool is_suspect, int32_t *place);

#endif
