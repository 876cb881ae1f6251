/* Writes what a board streams: rows as results, and trigger latches in a file of their own. */
#ifndef HOST_LINK_ROW_LOG_H
#define HOST_LINK_ROW_LOG_H

#include "sw/client/client.h"
#include "sw/host/cli/arguments.h"
#include "sw/host/files/results.h"
#include "sw/host/link/row_feed.h"

/* --latches FILE */
extern const struct option_spec latch_options[];

/* Start it zeroed. Must stay where it is while open. */
struct row_log {
    struct output rows, latches;
    struct results results;
    struct row_feed feed; /* may be planned before row_log_begin() */
    uint64_t end;         /* if not 0, the first sample from time 0 that gets no row */
    /* If set, it gets the rows, and of `results` only the timebase is needed. */
    bool (*take)(struct row_log *log, const struct result *row, struct error *error);
    /* The sample at time 0 and the board's position that is written as 0. Unless `has_origin` is
     * set, they are the first row's; an `absolute` log keeps the board's positions. */
    bool has_origin, absolute;
    uint64_t origin;
    int64_t origin_position;
    uint64_t latch_count, lost_latches;
    uint16_t next_latch;
};

/* Opens --out and --latches. Call row_log_discard() at the end in any case. */
bool row_log_open(struct row_log *log, const struct arguments *arguments, struct error *error);

/* The `end` of a log that lasts so many seconds, which may be infinite. */
uint64_t row_log_end_of(const struct board_info *info, double duration);

/* Writes the header lines. */
void row_log_begin(struct row_log *log, const struct board_info *info, struct scale scale);

/* For a struct listener whose `self` points to a log, or to a struct that starts with one. */
bool row_log_row(void *self, const struct streamed_row *row, struct error *error);
bool row_log_latch(void *self, const struct latch *latch, struct error *error);

/* Gives the last sample of a counted run its row. */
bool row_log_end(struct row_log *log, struct error *error);

/* Sums up the rows, the latches and what the link lost, on standard error. */
void row_log_print_summary(const struct row_log *log, const struct client *client);

void link_print_losses(const struct client *client);

/* After a failure, keeps what was written; see output_salvage(). */
void row_log_salvage(struct row_log *log, struct error *error);

bool row_log_commit(struct row_log *log, struct error *error);

void row_log_discard(struct row_log *log);

#endif
