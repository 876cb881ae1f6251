/* `subnyq sim`: co-simulates gateware and firmware, and holds the rows against the truth. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "sw/host/advice/calibration_limits.h"
#include "sw/host/cli/bandwidth.h"
#include "sw/host/commands/sim_origin.h"
#include "sw/host/commands/sim_serve.h"
#include "sw/host/files/capture.h"
#include "sw/host/link/configure.h"
#include "sw/host/link/row_log.h"

static const double LONGEST_RUN_S = 1e6;
static const double LATCH_QUEUE_S = 5e-3; /* to send a full one */

struct run {
    struct row_log log;
    struct sim_setup setup;
    double period;
    double start;                   /* the true position where the board's is 0 */
    double worst_error, last_error; /* in periods; the first among trusted rows, or NAN */
    bool is_lost;                   /* the latest row */
};

static double truth_at(struct run *run, uint64_t sample) {
    double time = (double)sample * run->period - run->setup.bench.front_end.filter.delay;
    double position = sim_input_position(&run->setup.input, time);
    return run->setup.settings.value[SETTING_REVERSE] ? -position : position;
}

/* Travel from the start has no jumps, but for one that mends a lost count. */
static void follow_preset(struct run *run, const struct streamed_row *row) {
    run->start =
        sim_origin_after(&run->setup, row, run->is_lost, run->start, truth_at(run, row->sample));
    if (!run->log.absolute && !run->is_lost) {
        run->log.origin_position += row->jump;
    }
}

static bool take_row(void *self, const struct streamed_row *row, struct error *error) {
    struct run *run = self;
    if (row->flags & FLAG_PRESET) {
        follow_preset(run, row);
    }
    run->is_lost = row->flags & SUBNYQ_LOST;
    run->last_error = (double)row->row.position / SUBNYQ_STEPS_PER_PERIOD -
                      (truth_at(run, row->sample) - run->start);
    struct streamed_row shown = *row;
    shown.row.flags |= run->setup.input.is_shapeless ? SUBNYQ_LOST : 0;
    if (!(shown.row.flags & FLAGS_UNTRUSTED)) {
        run->worst_error = fmax(run->worst_error, fabs(run->last_error));
    }
    return row_log_row(&run->log, &shown, error);
}

static void draw_progress(double part, int *drawn) {
    static const char bar[] = "########################################";
    const int width = sizeof bar - 1;
    int percent = (int)(100 * fmin(part, 1));
    if (percent != *drawn) {
        fprintf(stderr, "\r[%-*.*s] %3d %%", width, width * percent / 100, bar, percent);
        *drawn = percent;
    }
}

static bool run_to_end(struct run *run, struct error *error) {
    struct sim_setup *setup = &run->setup;
    struct bench *bench = &setup->bench;
    bool shows_progress = isatty(STDERR_FILENO) && !isatty(fileno(run->log.rows.stream));
    int drawn = -1;
    bool running = true;
    while (running && !bench->client.ended) {
        if (shows_progress) {
            draw_progress(bench_time(bench) / setup->input.duration, &drawn);
        }
        running =
            bench_step(bench, error) && (!setup->pins.stream || output_check(&setup->pins, error));
    }
    if (shows_progress) {
        fputs("\r\033[K", stderr);
    }
    /* The outputs follow the last sample by up to a period, and latches may still be queued. */
    double run_out =
        fmax(setup->pins.stream ? 2 * run->period : 0, run->log.latches.stream ? LATCH_QUEUE_S : 0);
    return running && bench_wait(bench, run_out, error);
}

static void print_error(const struct run *run) {
    const struct sim_setup *setup = &run->setup;
    const struct scale *scale = &run->log.results.scale;
    if (setup->sample_for_sample) {
        fputs("capture         replayed sample for sample, with no input filter\n", stderr);
        return;
    }
    fprintf(stderr, "error           %s%s at the end",
            run->log.feed.recipe.bandwidth > 0 ? "before smoothing, " : "",
            quantity_format(run->last_error, DIMENSION_TRAVEL, scale, 3).text);
    if (!isnan(run->worst_error)) {
        fprintf(stderr, ", at most %s in trusted rows",
                quantity_format(run->worst_error, DIMENSION_TRAVEL, scale, 3).text);
    }
    fprintf(stderr, "\n                against %s, the input filter's %s aside\n",
            setup->input.is_capture ? "the capture unwrapped at its full rate" : "the true motion",
            quantity_format(setup->bench.front_end.filter.delay, DIMENSION_TIME, NULL, 3).text);
    if (run->worst_error > 0.5) {
        fputs("MISCOUNTED      rows that look trusted are off by whole periods\n", stderr);
    }
}

/* A capture brings no reference, so the board and the truth can be wrong together. */
static void print_capture_doubts(const struct run *run) {
    const struct sim_input *input = &run->setup.input;
    const struct ring_watch *ring = &input->ring;
    double from = (double)ring->first_off * input->playback.interval;
    double to = (double)ring->last_off * input->playback.interval;
    if (!run->setup.sample_for_sample) {
        fputs("truth           only plain unwrapping of the capture, which shares its faults\n",
              stderr);
    }
    if (ring->is_off) {
        fprintf(stderr,
                "caution         the capture's ring is off the origin by up to %.2g times its "
                "radius, between %s and %s:\n"
                "                the rows and plain unwrapping may both miss periods there\n",
                ring->worst, quantity_format(from, DIMENSION_TIME, NULL, 3).text,
                quantity_format(to, DIMENSION_TIME, NULL, 3).text);
    }
}

static void print_summary(const struct run *run, const struct arguments *arguments) {
    const struct bench *bench = &run->setup.bench;
    const struct board_info *info = &bench->client.info;
    const char *board = option_text(arguments, "board");
    fprintf(stderr, "simulated       %s at %s with %s, ", board ? board : BENCH_DEFAULT_BOARD,
            quantity_format(info->clock_hz, DIMENSION_FREQUENCY, NULL, 6).text,
            bench->adc->model->name);
    fprintf(stderr, info->witness_every ? "a witness every %u\n" : "no witnesses\n",
            info->witness_every);
    row_log_print_summary(&run->log, &bench->client);
    if (results_have(&run->log.results, FLAG_CALIBRATION)) {
        calibration_limits_print(stderr, info->measured, &run->setup.settings);
    }
    print_error(run);
    if (run->setup.input.is_capture) {
        print_capture_doubts(run);
    }
    fprintf(stderr, "clock cycles    %" PRIu64 ", %.2f million a second of processor time\n",
            bench->board.wires.tick,
            (double)bench->board.wires.tick / (double)clock() * CLOCKS_PER_SEC / 1e6);
}

static bool plan_rows(struct run *run, double bandwidth, struct error *error) {
    struct client *client = &run->setup.bench.client;
    struct settings *settings = &run->setup.settings;
    struct trial trial = {0};
    if (bandwidth > 0 && !client_try(client, settings, settings, false, &trial, error)) {
        return false;
    }
    if (trial.period_ticks == 0) {
        trial = (struct trial){client->info.period_ticks, client->info.stride, 0};
    }
    return row_feed_plan(&run->log.feed, &trial, client->info.clock_hz, bandwidth,
                         settings->value[SETTING_ROW_RATE] == ROW_RATE_ALL, error);
}

static bool simulate(struct run *run, const struct arguments *arguments, struct error *error) {
    struct sim_setup *setup = &run->setup;
    struct client *client = &setup->bench.client;
    if (setup->input.duration > LONGEST_RUN_S) {
        return fail_usage(error, "the input lasts %g s, too long to simulate: give --duration",
                          setup->input.duration);
    }
    double bandwidth;
    if (!option_bandwidth(arguments, &bandwidth, error) ||
        !row_log_open(&run->log, arguments, error) ||
        !sim_setup_configure(setup, arguments, error) || !plan_rows(run, bandwidth, error) ||
        !client_stream(client, row_feed_mode(&run->log.feed, STREAM_ROWS), 1, error)) {
        return false;
    }
    const double rounding_error = 1e-6;
    run->period = (double)client->info.period_ticks / client->info.clock_hz;
    run->start = truth_at(run, 0);
    run->worst_error = NAN;
    run->log.has_origin = true;
    run->log.absolute =
        option_text(arguments, "absolute") || setup->settings.value[SETTING_ORIGIN] == ORIGIN_PHASE;
    if (run->log.latches.stream && !run->log.absolute && sim_origin_may_move(&setup->settings)) {
        return fail_usage(error, "--latches needs --absolute on a board that references itself");
    }
    row_log_begin(&run->log, &client->info, scale_of(&setup->settings));
    client->listener = (struct listener){run, take_row, row_log_latch};
    uint64_t last = (uint64_t)(setup->input.duration / run->period + rounding_error);
    const int64_t *value = setup->settings.value;
    if (value[SETTING_AUTO_RATE] && value[SETTING_ROW_RATE] == ROW_RATE_AUTO) {
        last -= last % client->info.stride; /* the last sample makes a row, which must be on time */
    }
    struct start_request start = {.count = last + 1};
    if (!bench_start(&setup->bench, &start, error) || !run_to_end(run, error) ||
        !row_log_end(&run->log, error) ||
        (results_have(&run->log.results, FLAG_CALIBRATION) && !client_get_info(client, error)) ||
        !sim_setup_commit(setup, error) || !row_log_commit(&run->log, error)) {
        return false;
    }
    print_summary(run, arguments);
    return results_verdict(&run->log.results, error);
}

static bool serve(struct sim_setup *setup, const struct arguments *arguments, struct error *error) {
    if (option_text(arguments, "out") || option_text(arguments, "latches") ||
        option_text(arguments, "bandwidth")) {
        return fail_usage(error, "--serve writes no results: use `subnyq record` on its port");
    }
    return sim_setup_configure(setup, arguments, error) &&
           sim_serve(setup, option_text(arguments, "duration") ? setup->input.duration : INFINITY,
                     error);
}

static bool run_sim(const struct arguments *arguments, struct error *error) {
    struct run *run = calloc(1, sizeof *run);
    if (!run) {
        return fail(error, "out of memory");
    }
    bool done = sim_setup_open(&run->setup, arguments, error) &&
                (option_text(arguments, "serve") ? serve(&run->setup, arguments, error)
                                                 : simulate(run, arguments, error));
    sim_setup_close(&run->setup);
    row_log_discard(&run->log);
    free(run);
    return done;
}

static const struct option_spec run_options[] = {
    {"absolute", NULL, "keep the board's positions, rather than the travel from the start", false},
    {"serve", NULL, "offer the board on a pseudo-terminal, and print its name", false},
    {0},
};

static const struct command sim_command = {
    .name = "sim",
    .summary = "co-simulate the gateware and firmware on a motion or a recording",
    .usage = "--motion NAME|FILE | --capture FILE | --serve [OPTIONS]",
    .description =
        "Boots the firmware on the Verilated board at its real clock, feeds the ADC's "
        "pins from a model, and writes the rows that come out of the UART. A summary "
        "with the error against the truth goes to standard error.\n"
        "With --serve the board runs on until Ctrl-C, for the commands that take --port.",
    .example = "subnyq sim --motion profile1 --pitch 1.27mm --period 0.98ms --out shot.csv\n"
               "subnyq sim --motion ramp:to=2m/s --pitch 20um --encoder skew=8deg,noise=1%\n"
               "subnyq sim --capture stroke.wav --rate 10kHz --order 2 --pins pins.vcd",
    .options = {sim_input_options, sim_setup_options, run_options, reader_options, centre_options,
                out_options, latch_options, bandwidth_options},
    .takes_setting = takes_every_setting,
    .run = run_sim,
};
REGISTER_COMMAND(sim_command)
