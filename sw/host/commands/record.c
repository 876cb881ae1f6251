/* `subnyq record`: saves what a board streams. */
#include <inttypes.h>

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
    const struct board_info *info = &recording->live->client.info;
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
    return wav_write(&recording->wav, row->row.sin, row->row.cos, error);
}

static bool take_row(void *self, const struct streamed_row *row, struct error *error) {
    struct recording *recording = self;
    const struct live *live = recording->live;
    if (!recording->begun) {
        recording->begun = true;
        recording->first_sample = row->sample;
    }
    double samples = (double)(int64_t)(row->sample - recording->first_sample);
    recording->complete |=
        samples * row->period_ticks / live->client.info.clock_hz > live->duration;
    if (recording->complete) {
        return true;
    }
    recording->flags = row->row.flags;
    recording->all_flags |= row->row.flags;
    return recording->keep(recording, row, error);
}

static bool take_stream(struct recording *recording, enum stream_mode mode, struct error *error) {
    struct live *live = recording->live;
    bool taking =
        live_stream(live, mode, (struct listener){recording, take_row, row_log_latch}, error);
    while (taking && !recording->complete && !interrupted()) {
        taking = live_poll(live, error);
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
    if (!row_log_open(log, live->arguments, error)) {
        return false;
    }
    recording->keep = keep_row;
    log->absolute = option_text(live->arguments, "absolute") != NULL;
    row_log_begin(log, &live->client.info, live->scale);
    bool done = take_stream(recording, STREAM_ROWS, error);
    if (done) {
        fflush(log->rows.stream);
        done = output_check(&log->rows, error);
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
    struct client *client = &live->client;
    const int64_t *value = live->settings.value;
    /* A least stride of 0, not 1, so that the board keeps its own timebase: see docs/protocol.md.
     */
    if (!client_stream(client, STREAM_OFF, 0, error) || !client_get_info(client, error)) {
        return false;
    }
    if (client->info.stride == 0) {
        return fail(error, "the board reports no stride between its rows");
    }
    if (client->info.stride > 1 && !value[SETTING_AUTO_RATE] &&
        value[SETTING_ROW_RATE] == ROW_RATE_AUTO) {
        return fail_usage(error,
                          "--raw: at this rate the link carries only one sample in %" PRIu32
                          "; it carries all up to 10 kHz, --row-rate saves fewer, and --burst "
                          "works at the full rate",
                          client->info.stride);
    }
    if (!wav_open(&recording->wav, option_text(live->arguments, "out"), &client->info,
                  client->info.stride, error)) {
        return false;
    }
    if (client->info.stride > 1) {
        fprintf(stderr, "Saving the pairs of the rows: one sample in %" PRIu32 ".\n",
                client->info.stride);
    }
    recording->keep = keep_pair;
    bool done = wav_close(&recording->wav, take_stream(recording, STREAM_RAW_ROWS, error), error);
    link_print_losses(client);
    return done;
}

static bool record(struct live *live, struct error *error) {
    struct recording recording = {.live = live};
    if (!live_prepare(live, error)) {
        return false;
    }
    interrupt_catch();
    if (option_text(live->arguments, "burst")) {
        return record_burst(live, error);
    }
    bool done = option_text(live->arguments, "raw") ? record_pairs(&recording, error)
                                                    : record_rows(&recording, error);
    row_log_discard(&recording.log);
    live_explain_calibration(live, done ? recording.all_flags : 0);
    return done && (!(recording.flags & SUBNYQ_LOST) || fail_lost(error));
}

static bool run_record(const struct arguments *arguments, struct error *error) {
    bool burst = option_text(arguments, "burst");
    bool pairs = burst || option_text(arguments, "raw");
    if (!burst && (option_text(arguments, "on") || option_text(arguments, "before"))) {
        return fail_usage(error, "--on and --before go with --burst");
    }
    if (pairs && (option_text(arguments, "latches") || option_text(arguments, "absolute"))) {
        return fail_usage(error, "--latches and --absolute do not go with --raw or --burst");
    }
    return live_run(arguments, record, error);
}

static const struct option_spec record_options[] = {
    {"absolute", NULL, "keep the board's positions, rather than start from 0", false},
    {"raw", NULL, "save the ADC pair of each row as WAV, for `track` and `sim --capture`", false},
    {0},
};

static const struct command record_command = {
    .name = "record",
    .summary = "save a board's results, or its ADC pairs",
    .usage = "--port DEVICE [OPTIONS]",
    .description = "Writes results as CSV until --duration has passed or Ctrl-C is pressed. Time "
                   "and position start at 0 on the first row. Settings are applied as by `set`.\n"
                   "Rows that the link loses are left out and counted. If the port or the disk "
                   "fails, what was recorded is kept, but never in place of an existing file.\n"
                   "With --burst, --duration is how long to wait for the trigger.",
    .example = "subnyq record --port /dev/ttyUSB1 --duration 2s --out move.csv\n"
               "subnyq record --port /dev/ttyUSB1 --burst --on 1.5m/s --out burst.wav",
    .options = {port_options, out_options, stream_options, record_options, latch_options,
                burst_options},
    .takes_setting = takes_every_setting,
    .run = run_record,
};
REGISTER_COMMAND(record_command)
