#include "sw/host/link/row_log.h"

#include <inttypes.h>

#include "sw/client/steps.h"

const struct option_spec latch_options[] = {
    {"latches", "FILE", "where to write the position at each rising edge of the trigger", true},
    {0},
};

bool row_log_open(struct row_log *log, const struct arguments *arguments, struct error *error) {
    const char *latches = option_text(arguments, "latches");
    return results_open(&log->rows, option_text(arguments, "out"), error) &&
           (!latches || results_open(&log->latches, latches, error));
}

uint64_t row_log_end_of(const struct board_info *info, double duration) {
    const double samples = duration * info->clock_hz / info->period_ticks;
    return samples < 0x1p63 ? (uint64_t)(samples + 1e-6) + 1 : 0;
}

void row_log_begin(struct row_log *log, const struct board_info *info, struct scale scale) {
    results_begin(&log->results, &log->rows, scale,
                  (struct timebase){info->period_ticks, info->clock_hz});
    results_refine(&log->results, &log->feed.recipe);
    log->results.has_witnesses = info->witness_every > 0;
    if (log->latches.stream) {
        fprintf(log->latches.stream, "time_s,position_%s,status\n", scale_unit(&scale));
    }
}

static int64_t from_origin(const struct row_log *log, int64_t position) {
    return steps_between(log->origin_position, position);
}

static bool write_rows(struct row_log *log, struct error *error) {
    for (struct result row; row_maker_next(&log->feed.maker, &row);) {
        if ((log->end == 0 || row.sample < log->end) &&
            !(log->take ? log->take(log, &row, error) : results_add(&log->results, &row, error))) {
            return false;
        }
    }
    return true;
}

bool row_log_row(void *self, const struct streamed_row *row, struct error *error) {
    struct row_log *log = self;
    if (!log->has_origin) {
        log->has_origin = true;
        log->origin = row->sample;
        log->origin_position = log->absolute ? 0 : row->row.position;
    }
    uint64_t sample = row->sample - log->origin;
    if (row->period_ticks != log->results.timebase.ticks) {
        return fail(error, "the board's rate changed");
    }
    if (log->feed.maker.has_input && sample - log->feed.maker.input.sample - 1 >= INT64_MAX) {
        return fail(error, "the board began its track afresh");
    }
    struct streamed_row shifted = *row;
    shifted.sample = sample;
    shifted.row.position = from_origin(log, row->row.position);
    row_feed_add(&log->feed, &shifted);
    return write_rows(log, error);
}

bool row_log_end(struct row_log *log, struct error *error) {
    row_maker_end(&log->feed.maker);
    return write_rows(log, error);
}

bool row_log_latch(void *self, const struct latch *latch, struct error *error) {
    struct row_log *log = self;
    const struct results *results = &log->results;
    if (!log->has_origin) {
        return true;
    }
    log->lost_latches += log->latch_count++ ? (uint16_t)(latch->number - log->next_latch) : 0;
    log->next_latch = (uint16_t)(latch->number + 1);
    if (!log->latches.stream) {
        return true;
    }
    long double samples = (int64_t)(latch->sample - log->origin);
    fprintf(log->latches.stream, "%.9Lf,%s,%s\n",
            (samples * results->timebase.ticks + latch->ticks) / results->timebase.clock_hz,
            position_format(from_origin(log, latch->position), &results->scale).text,
            status_format(latch->flags).text);
    return output_check(&log->latches, error);
}

void link_print_losses(const struct client *client) {
    if (client->lost_rows || client->lost_frames || client->receiver.skipped) {
        fprintf(stderr,
                "link            %" PRIu64 " rows missing: %" PRIu64 " frames lost, %" PRIu32
                " bytes damaged\n",
                client->lost_rows, client->lost_frames, client->receiver.skipped);
    }
}

void row_log_print_summary(const struct row_log *log, const struct client *client) {
    results_print_summary(&log->results);
    row_feed_print_summary(&log->feed);
    if (log->origin_position) {
        fprintf(stderr, "origin          %s %s on the board; --absolute keeps its positions\n",
                position_format(log->origin_position, &log->results.scale).text,
                scale_unit(&log->results.scale));
    }
    if (log->latch_count) {
        fprintf(stderr, "latches         %" PRIu64 " received, %" PRIu64 " missing%s\n",
                log->latch_count, log->lost_latches,
                log->latches.name ? "" : "; --latches FILE keeps them");
    }
    link_print_losses(client);
}

void row_log_salvage(struct row_log *log, struct error *error) {
    if (log->results.rows) {
        output_salvage(&log->rows, true, error);
    }
    if (log->latch_count) {
        output_salvage(&log->latches, true, error);
    }
}

bool row_log_commit(struct row_log *log, struct error *error) {
    return (!log->latches.stream || output_commit(&log->latches, error)) &&
           output_commit(&log->rows, error);
}

void row_log_discard(struct row_log *log) {
    output_discard(&log->rows);
    output_discard(&log->latches);
}
