/* All that the scope knows of a board's track, in fixed memory. No I/O and no locking. */
#ifndef HOST_SCOPE_VIEW_H
#define HOST_SCOPE_VIEW_H

#include "sw/client/client.h"
#include "sw/host/scope/history.h"
#include "sw/host/wiring/trail.h"
#include "sw/lib/protocol/flags.h"
#include "sw/lib/protocol/settings.h"

enum {
    VIEW_SPANS = 4, /* 0.1, 1, 10 and 100 s */
    VIEW_ROWS = 16384,
};

struct view {
    struct board_info info;
    struct settings settings;
    double info_at, row_at; /* when the latest came, by host_clock() */

    uint64_t rows;   /* since the scope started */
    double time;     /* seconds of the board's clock, likewise */
    size_t unbroken; /* how many of the latest rows are of one track, and in order */
    struct streamed_row recent[VIEW_ROWS];

    struct trail trail;
    struct history histories[VIEW_SPANS];
    struct extremes peaks; /* since they were cleared; of trusted rows only */
    uint64_t rows_flagged[FLAG_COUNT];
};

/* The view must be all zeros. */
void view_init(struct view *view);

/* `info` must have been set. */
void view_add_row(struct view *view, const struct streamed_row *row);

/* Age 0 is the latest row, and VIEW_ROWS - 1 the oldest that there can be. */
const struct streamed_row *view_row(const struct view *view, size_t age);

/* Says that the next row does not go on from the last, as after a restart. */
void view_break(struct view *view);

void view_clear_peaks(struct view *view);

/* How many of the latest rows are trusted and evenly spaced, up to `most`. */
size_t view_even_rows(const struct view *view, size_t most);

/* The mean velocity of the last hundredth of a second, in periods a second. */
double view_speed(const struct view *view);

#endif
