/* `subnyq record`: saves what a board streams. */
#include <inttypes.h>
#include <string.h>

#include "sw/host/cli/bandwidth.h"
#include "sw/host/commands/record_burst.h"
#include "sw/host/commands/record_wav.h"
#include "sw/host/link/interrupt.h"
#include "sw/host/link/row_log.h"

struct recording {
    struct row_log log;
    struct wav wav;
    struct live *live;
    bool (*keep)(struct recording *, const struct streamed_row *, struct error *);
    bool begun, complete;
    uint64_t first_sample;
    uint32_t flags, all_flags; /* of the latest row, and of all so far */
};

static bool keep_row(struct recording *recording, const struct streamed_row *row,
                     struct error *error) {
    return row_log_row(&recording->log, row, error);
}

/* A WAV file has no way to mark a gap. Zeros keep the time, and read back as `no-signal`. */
static bool keep_pair(struct recording *recording, const struct streamed_row *row,
                      struct error *error) {
    const uint64_t longest_gap = 1000000;
    const struct board_info *info = &recording->live->planned;
    uint64_t samples = row->sample - recording->first_sample;
    uint64_t gap = samples / info->stride - recording->wav.pairs;
    if (gap > longest_gap || samples % info->stride || row->period_ticks != info->period_ticks) {
        return fail(error, "the board's samples did not go on from the last");
    }
    while (gap--) {
        if (!wav_write(&recording->wav, 0, 0, error)) {
            return false;
        }
    }
    wav_note_row(&recording->wav, row);
    return wav_write(&recording->wav, row->row.sin, row->row.cos, error);
}

static bool take_row(void *self, const struct streamed_row *row, struct error *error) {
    struct recording *recording = self;
    const struct live *live = recording->live;
    if (!recording->begun) {
        recording->begun = true;
        recording->first_sample = row->sample;
    }
    if (recording->complete) {
        return true;
    }
    double samples = (double)(int64_t)(row->sample - recording->first_sample);
    recording->complete = samples * row->period_ticks / live->client.info.clock_hz > live->duration;
    if (!recording->complete) {
        recording->flags = row->row.flags;
        recording->all_flags |= row->row.flags;
    }
    /* The last smoothed row may lie before the end, and the input that makes it beyond. */
    return (recording->complete && !recording->log.feed.wants_sums) ||
           recording->keep(recording, row, error);
}

/* So that a program at the other end of a pipe gets each row in good time. */
static bool pass_on(struct output *output, struct error *error) {
    if (!output->stream || *output->target) {
        return true;
    }
    fflush(output->stream);
    return output_check(output, error);
}

static bool take_stream(struct recording *recording, enum stream_mode mode, struct error *error) {
    struct live *live = recording->live;
    bool taking =
        live_stream(live, mode, 1, (struct listener){recording, take_row, row_log_latch}, error);
    while (taking && !recording->complete && !interrupted()) {
        taking = live_poll(live, error) && pass_on(&recording->log.rows, error);
    }
    live_stop_stream(live);
    if (taking && !recording->complete) {
        fputs("Interrupted: the recording ends here.\n", stderr);
    }
    return taking && (recording->begun || fail(error, "nothing was recorded"));
}

static bool record_rows(struct recording *recording, struct error *error) {
    struct live *live = recording->live;
    struct row_log *log = &recording->log;
    if (!row_log_open(log, live->arguments, error) || !live_plan(live, error) ||
        !live_prepare(live, error)) {
        return false;
    }
    interrupt_catch();
    const struct board_info *info = &live->client.info;
    recording->keep = keep_row;
    log->feed = live->feed;
    log->end = row_log_end_of(info, live->duration);
    log->absolute = option_text(live->arguments, "absolute") ||
                    live->settings.value[SETTING_ORIGIN] == ORIGIN_PHASE;
    row_log_begin(log, info, live->scale);
    bool done = take_stream(recording, row_feed_mode(&log->feed, STREAM_ROWS), error);
    if (done) {
        fflush(log->rows.stream);
        done = output_check(&log->rows, error);
    }
    recording->flags |= log->results.last.flags;
    if (log->rows.reader_left) { /* it has all that it wants, as `head` does */
        return !log->latches.stream || output_commit(&log->latches, error);
    }
    if (!done) {
        link_print_losses(&live->client);
        row_log_salvage(log, error);
        return false;
    }
    row_log_print_summary(log, &live->client);
    return row_log_commit(log, error);
}

static bool record_pairs(struct recording *recording, struct error *error) {
    struct live *live = recording->live;
    const int64_t *value = live->settings.value;
    if (!live_plan(live, error)) {
        return false;
    }
    const uint32_t stride = live->planned.stride;
    if (stride > 1 && (value[SETTING_ROW_RATE] == ROW_RATE_ALL ||
                       (!value[SETTING_AUTO_RATE] && value[SETTING_ROW_RATE] == ROW_RATE_AUTO))) {
        return fail_usage(
            error,
            "--raw, or a WAV file: at this rate the link carries only one pair in %" PRIu32
            "; it carries all up to 10 kHz, --row-rate HZ saves fewer, and --burst "
            "works at the full rate",
            stride);
    }
    if (!wav_open(&recording->wav, live, stride, error)) {
        return false;
    }
    if (!live_prepare(live, error)) {
        return wav_close(&recording->wav, false, error);
    }
    interrupt_catch();
    if (stride > 1) {
        fprintf(stderr, "Saving the pairs of the rows: one sample in %" PRIu32 ".\n", stride);
    }
    recording->keep = keep_pair;
    bool done = wav_close(&recording->wav, take_stream(recording, STREAM_RAW_ROWS, error), error);
    link_print_losses(&live->client);
    return done;
}

static bool wants_pairs(const struct arguments *arguments) {
    return option_text(arguments, "raw") || names_wav(option_text(arguments, "out"));
}

/* Each kind opens its files and makes its checks before it changes the board. */
static bool record(struct live *live, struct error *error) {
    struct recording recording = {.live = live};
    if (option_text(live->arguments, "burst")) {
        return record_burst(live, error);
    }
    bool done = wants_pairs(live->arguments) ? record_pairs(&recording, error)
                                             : record_rows(&recording, error);
    row_log_discard(&recording.log);
    live_explain_calibration(live, done ? recording.all_flags : 0);
    return done && (!(recording.flags & SUBNYQ_LOST) || fail_lost(error));
}

static bool run_record(const struct arguments *arguments, struct error *error) {
    const char *out = option_text(arguments, "out");
    const char *ending = out ? strrchr(out, '.') : NULL;
    bool burst = option_text(arguments, "burst");
    bool pairs = burst || wants_pairs(arguments);
    double bandwidth;
    if (!option_bandwidth(arguments, &bandwidth, error)) {
        return false;
    }
    if (!burst && (option_text(arguments, "on") || option_text(arguments, "before"))) {
        return fail_usage(error, "--on and --before go with --burst");
    }
    if (pairs && (option_text(arguments, "latches") || option_text(arguments, "absolute") ||
                  bandwidth > 0)) {
        return fail_usage(error, "--latches, --absolute and --bandwidth do not go with --raw, "
                                 "--burst or a WAV file");
    }
    if (pairs && ending && strcasecmp(ending, ".csv") == 0) {
        warn_user("%s will be a WAV file, whatever its name", out);
    }
    return live_run(arguments, record, error);
}

static const struct option_spec record_options[] = {
    {"absolute", NULL, "keep the board's positions, rather than start from 0", false},
    {"raw", NULL,
     "save the ADC pair of each row as WAV, for `track` and `sim --capture`; an --out that ends in "
     ".wav implies it",
     false},
    {0},
};

static const struct command record_command = {
    .name = "record",
    .summary = "save a board's results, or its ADC pairs",
    .usage = "--port DEVICE [OPTIONS]",
    .description = "Writes results as CSV until --duration has passed or Ctrl-C is pressed. Time "
                   "and position start at 0 on the first row. Settings are applied as by `set`, "
                   "once nothing stands in the way of the recording.\n"
                   "Rows that the link loses are left out and counted. If the port or the disk "
                   "fails, what was recorded is kept, but never in place of an existing file.\n"
                   "With --burst, --duration is how long to wait for the trigger.",
    .example = "subnyq record --port /dev/ttyUSB1 --duration 2s --out move.csv\n"
               "subnyq record --port /dev/ttyUSB1 --burst --on 1.5m/s --out burst.wav",
    .options = {port_options, out_options, stream_options, record_options, latch_options,
                burst_options, bandwidth_options},
    .takes_setting = takes_every_setting,
    .run = run_record,
};
REGISTER_COMMAND(record_command)
