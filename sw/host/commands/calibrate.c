/* `subnyq calibrate`: learns a board's harmonics from its moving axis. */
#include <math.h>
#include <stdlib.h>

#include "sw/client/steps.h"
#include "sw/host/files/output.h"
#include "sw/host/harmonics/survey.h"
#include "sw/host/harmonics/verdict_text.h"
#include "sw/host/link/interrupt.h"
#include "sw/host/link/live.h"
#include "sw/host/plot/harmonics_figure.h"
#include "sw/lib/protocol/flags.h"
#include "sw/lib/signal/phase_error.h"

/* An error over all stretches alike is worth a caution from so many times the reported one. */
static const double UNEVEN = 1.5;

/* Without --duration, rows are taken until there is ample motion, or patience runs out. */
static const double PATIENCE_S = 30;
enum {
    PATIENCE_ROWS = 20000,
    RESTING_ROWS = 4000, /* without a period of travel */
    AMPLE_ROWS = 2000,   /* after the first period of travel */
    AMPLE_PERIODS = 16,
    MOST_ROWS = 1 << 20,
};

struct job {
    struct live *live;
    struct gnuplot gnuplot; /* has no script without --plot */
    struct output picture;

    struct streamed_row first;
    size_t seen, moving, kept; /* rows */
    int64_t lowest, highest;   /* of the kept positions */
    bool is_complete;
    struct survey_row rows[MOST_ROWS];
    struct survey survey;
};

static bool has_enough(const struct job *job) {
    bool is_ample = job->moving >= AMPLE_ROWS &&
                    job->highest >= job->lowest + (int64_t)AMPLE_PERIODS * SUBNYQ_STEPS_PER_PERIOD;
    bool rests = job->moving == 0 && job->seen == RESTING_ROWS;
    return isfinite(job->live->duration) ? job->seen == MOST_ROWS
                                         : is_ample || rests || job->seen == PATIENCE_ROWS;
}

static bool take_row(void *self, const struct streamed_row *row, struct error *error) {
    struct job *job = self;
    const struct live *live = job->live;
    job->first = job->seen ? job->first : *row;
    uint64_t sample = row->sample - job->first.sample;
    double time = (double)sample * row->period_ticks / live->client.info.clock_hz;
    job->is_complete |=
        has_enough(job) || time > (isfinite(live->duration) ? live->duration : PATIENCE_S);
    if (job->is_complete) {
        return true;
    }
    if (job->kept && sample <= job->rows[job->kept - 1].sample) {
        return fail(error, "the board's samples did not go on from the last");
    }
    job->seen++;
    if (!(row->row.flags & HARMONICS_UNMEASURED)) {
        int64_t position = steps_between(job->first.row.position, row->row.position);
        job->rows[job->kept++] = (struct survey_row){sample, position, row->row.sin, row->row.cos};
        job->lowest = position < job->lowest ? position : job->lowest;
        job->highest = position > job->highest ? position : job->highest;
        job->moving += job->highest > job->lowest + SUBNYQ_STEPS_PER_PERIOD;
    }
    return true;
}

static bool take_rows(struct job *job, struct error *error) {
    struct live *live = job->live;
    bool taking = live_stream(live, STREAM_RAW_ROWS, survey_stride(live->client.info.stride),
                              (struct listener){job, take_row, NULL}, error);
    while (taking && !job->is_complete && !interrupted()) {
        taking = live_poll(live, error);
    }
    live_stop_stream(live);
    return taking;
}

static bool check_board(struct live *live, struct error *error) {
    if (!client_request(&live->client, REQUEST_GET, NULL, 0, error)) {
        return false;
    }
    const struct frame *settings = &live->client.reply;
    const struct setting_entry *entries = (const struct setting_entry *)settings->payload;
    bool has_harmonics = false;
    for (size_t i = 0; i < settings->length / sizeof *entries; i++) {
        has_harmonics |= entries[i].id == setting_id(SETTING_HARMONIC_1);
    }
    if (!has_harmonics) {
        return fail(error, "this board cannot correct harmonics: update its gateware and firmware");
    }
    return !(live->client.info.flags & SUBNYQ_LOST) ||
           fail(error, "the track is lost, so its motion teaches nothing: zero or home it first");
}

static bool learn(struct job *job, struct error *error) {
    static const struct verdict_text harms = {
        "the error changes with speed or along the move, so a part would get worse",
        "sweep only over lower speeds, where the input filter leaves the signal as it is"};
    struct live *live = job->live;
    struct survey *survey = &job->survey;
    if (!client_get_settings(&live->client, &live->settings, error)) {
        return false;
    }
    if (!interrupted() && !survey_rows(survey, job->rows, job->kept, &live->settings)) {
        return fail(error, "out of memory");
    }
    if (interrupted()) {
        return fail(error, "interrupted: the board is unchanged");
    }
    fprintf(stderr, "motion          %.1f periods from end to end, in %zu trusted rows of %zu\n",
            ((double)job->highest - (double)job->lowest) / SUBNYQ_STEPS_PER_PERIOD, job->kept,
            job->seen);
    if (survey->outcome == SURVEY_REFUSED || survey->outcome == SURVEY_HARMS) {
        const struct verdict_text *text =
            survey->outcome == SURVEY_HARMS ? &harms : verdict_text(survey->learnt.verdict);
        return fail(error, "not calibrated, and the board is unchanged: %s; %s", text->cause,
                    text->cure);
    }
    return true;
}

static bool open_plot(struct job *job, struct error *error) {
    const char *path = option_text(job->live->arguments, "plot");
    enum picture_format format;
    return !path ||
           (picture_format_of("--plot", path, &format, error) &&
            output_open(&job->picture, path, error) && gnuplot_open(&job->gnuplot, format, error));
}

static bool plot(struct job *job, struct error *error) {
    if (!job->gnuplot.script) {
        return true;
    }
    draw_harmonics(&job->gnuplot, &job->survey);
    return gnuplot_run(&job->gnuplot, job->picture.stream, error) &&
           (!interrupted() || fail(error, "interrupted: the board is unchanged")) &&
           output_commit(&job->picture, error);
}

/* The ellipse is sent too, since the board's own has moved on from the one that the fit used. */
static bool apply(struct job *job, struct error *error) {
    const int64_t *value = job->survey.settings.value;
    struct setting_entry entries[SETTING_COUNT];
    size_t count = 0;
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        if ((setting >= SETTING_CALIBRATE && setting <= SETTING_SKEW) ||
            (setting >= SETTING_HARMONIC_1 && setting <= SETTING_HARMONIC_8)) {
            entries[count++] = setting_entry_of(setting, value[setting]);
        }
    }
    struct client *client = &job->live->client;
    if (!client_request(client, REQUEST_SET, entries, count * sizeof *entries, error)) {
        return fail_within(error, "sending the correction");
    }
    return client_await_settings(client, error) || fail_within(error, "the correction is set");
}

static void report(struct job *job) {
    struct live *live = job->live;
    const struct survey *survey = &job->survey;
    if (survey->outcome == SURVEY_NO_GAIN) {
        fprintf(
            stderr,
            "harmonics       %.3f deg rms about a smooth motion and with the noise\n"
            "                this motion shows no better correction, so the board is unchanged\n",
            360 * survey->before);
        return;
    }
    bool freezes =
        live->settings.value[SETTING_CALIBRATE] != survey->settings.value[SETTING_CALIBRATE];
    live->settings = survey->settings;
    for (int i = 0; i < PHASE_ERROR_CYCLES; i++) {
        live_print_setting(live, setting_name(SETTING_HARMONIC_1 + i));
    }
    fflush(stdout);
    fprintf(stderr,
            "harmonics       %.3f deg rms before, %.3f deg rms after, about a smooth motion and "
            "with the noise\n"
            "                uncertain by %.3f deg; in force until power-down, unless you `save`\n",
            360 * survey->before, 360 * survey->after, 360 * survey->learnt.uncertainty);
    if (freezes) {
        fputs("calibration     now `frozen`: harmonics can make offsets, gain ratio and skew "
              "wander\n",
              stderr);
    }
    if (survey->plain_after > UNEVEN * survey->after) {
        fprintf(
            stderr,
            "caution         %.3f deg rms remain if all stretches count alike: some are rough, or "
            "the error changes with speed\n",
            360 * survey->plain_after);
    }
    if (survey->learnt.has_one_speed) {
        fputs(ONE_SPEED_CAUTION, stderr);
    }
}

static bool calibrate(struct live *live, struct error *error) {
    struct job *job = calloc(1, sizeof *job);
    if (!job) {
        return fail(error, "out of memory");
    }
    job->live = live;
    interrupt_catch();
    bool done = open_plot(job, error) && check_board(live, error) && live_prepare(live, error) &&
                take_rows(job, error) && learn(job, error) && plot(job, error) &&
                (job->survey.outcome == SURVEY_NO_GAIN || apply(job, error));
    if (done) {
        report(job);
    }
    gnuplot_close(&job->gnuplot);
    output_discard(&job->picture);
    free(job);
    return done;
}

static bool run_calibrate(const struct arguments *arguments, struct error *error) {
    return live_run(arguments, calibrate, error);
}

static const struct option_spec options[] = {
    {"duration", "TIME",
     "how long to watch the motion, on the board's clock; default: until there is enough, the axis "
     "is seen to rest, or 30 s have passed",
     false},
    {"plot", "FILE", "draw the error before and after, to a .png or .svg file", true},
    {0},
};

static const struct command calibrate_command = {
    .name = "calibrate",
    .summary = "learn a board's harmonic correction from its moving axis",
    .usage = "--port DEVICE [OPTIONS]",
    .description =
        "Learns the periodic error of the phase, from 1 to 8 cycles a period, with no reference. "
        "Start a smooth move of 10 periods or more first; a sweep of speed is best. Sets "
        "harmonic-1 to harmonic-8, turns calibrate=auto into frozen, and reports the error before "
        "and after. The count is kept. Use `save` to keep the result.\n"
        "If the motion does not determine the error, it changes nothing and says what motion "
        "would.",
    .example = "subnyq calibrate --port /dev/ttyUSB1 --duration 5s --plot harmonics.png",
    .options = {port_options, options},
    .run = run_calibrate,
};
REGISTER_COMMAND(calibrate_command)
