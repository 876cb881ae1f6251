#include "sw/host/link/row_feed.h"

#include <stdio.h>

#include "sw/host/cli/bandwidth.h"

bool row_feed_plan(struct row_feed *feed, const struct trial *trial, uint32_t clock_hz,
                   double bandwidth_hz, bool wants_all, struct error *error) {
    const double rate = (double)clock_hz / trial->period_ticks;
    const bool wants_phases = wants_all && trial->stride > 1;
    const bool wants_sums = bandwidth_hz > 0 && trial->summed_stride != 0 && !wants_phases;
    const uint32_t stride = wants_phases ? 1 : trial->stride;
    const uint32_t span = wants_sums ? trial->summed_stride : stride;
    *feed = (struct row_feed){.recipe = {span, stride, bandwidth_hz / rate},
                              .wants_sums = wants_sums,
                              .wants_phases = wants_phases};
    return bandwidth_check(bandwidth_hz, rate / span, error);
}

enum stream_mode row_feed_mode(const struct row_feed *feed, enum stream_mode usual) {
    return feed->wants_phases ? STREAM_PHASE_ROWS : feed->wants_sums ? STREAM_SUMMED_ROWS : usual;
}

void row_feed_add(struct row_feed *feed, const struct streamed_row *row) {
    if (!feed->maker.has_input) {
        feed->recipe.span = row->stride;
        feed->recipe.stride = feed->wants_sums ? feed->recipe.stride : row->stride;
        row_maker_begin(&feed->maker, &feed->recipe);
    }
    if (row->follows_loss) {
        row_maker_break(&feed->maker);
    }
    struct result input = result_of(row->sample, &row->row);
    input.flags |= row->flags;
    row_maker_add(&feed->maker, &input, row->has_sum ? &row->sum : NULL);
}

void row_feed_print_summary(const struct row_feed *feed) {
    const uint64_t usual = 4 + feed->maker.smoothed / 20; /* these add little noise */
    if (feed->maker.lone > usual) {
        fprintf(stderr,
                "caution         for %.0f %% of the time the filter got only one sample in %u, and "
                "left more noise:\n"
                "                %s\n",
                100.0 * (double)feed->maker.lone / (double)feed->maker.smoothed, feed->recipe.span,
                feed->wants_sums ? "the board was too busy to sum them, or the signal was disturbed"
                                 : "the board's firmware is too old to sum them");
    }
}
