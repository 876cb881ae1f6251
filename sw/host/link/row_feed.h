/* Passes a board's stream through a row maker, for the commands that take --bandwidth. */
#ifndef HOST_LINK_ROW_FEED_H
#define HOST_LINK_ROW_FEED_H

#include "sw/client/client.h"
#include "sw/host/smoothing/row_maker.h"

/* All zeros passes rows on at the stride at which they come. */
struct row_feed {
    struct row_recipe recipe;
    bool wants_sums, wants_phases;
    struct row_maker maker;
};

/* Refuses a bandwidth that is too high for the rows of this trial. It is 0 for none. `wants_all`
 * asks for every sample, which a board gives if it took that row rate. */
bool row_feed_plan(struct row_feed *feed, const struct trial *trial, uint32_t clock_hz,
                   double bandwidth_hz, bool wants_all, struct error *error);

/* The mode to ask the board for, where `usual` would do for plain rows. */
enum stream_mode row_feed_mode(const struct row_feed *feed, enum stream_mode usual);

/* Samples must rise. Then call row_maker_next() on the feed's maker until it fails. */
void row_feed_add(struct row_feed *feed, const struct streamed_row *row);

/* Says on standard error if smoothing missed many samples. */
void row_feed_print_summary(const struct row_feed *feed);

#endif
