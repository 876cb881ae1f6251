/* subnyq track: a recorded pair in, results out. The work is done in sw/host/track. */
#include <math.h>

#include "sw/host/advice/calibration_limits.h"
#include "sw/host/cli/bandwidth.h"
#include "sw/host/files/capture.h"
#include "sw/host/harmonics/verdict_text.h"

struct job {
    struct track_options options;
    struct capture capture;
    struct output output;
    struct results results;
    bool has_rows;
    struct track_report report;
};

static bool write_rows(void *self, const struct result *rows, size_t count, struct error *error) {
    struct job *job = self;
    if (!job->has_rows) {
        const struct row_recipe recipe = track_recipe(&job->options);
        job->has_rows = true;
        results_begin(&job->results, &job->output, scale_of(&job->options.settings),
                      job->options.timebase);
        results_refine(&job->results, &recipe);
    }
    for (size_t i = 0; i < count; i++) {
        if (!results_add(&job->results, &rows[i], error)) {
            return false;
        }
    }
    return true;
}

static bool track_capture(struct job *job, struct error *error) {
    const struct pair_source source = capture_source(&job->capture);
    job->options.shape = &job->capture.shape;
    job->options.notes = job->capture.notes;
    return track_options_fit(&job->options, job->capture.timebase, error) &&
           track(&source, &job->options, &(struct track_sink){job, write_rows}, &job->report,
                 error);
}

static void print_input(const struct job *job) {
    const struct recording *recording = job->capture.recording;
    shape_warn(&job->report.shape, recording->source->path);
    fprintf(stderr, "input           %s, %s; sin is channel %s, cos is channel %s\n",
            quantity_format(1 / job->capture.interval, DIMENSION_FREQUENCY, NULL, 7).text,
            recording->rate_origin, recording_channel(recording, recording->chosen[0])->name.text,
            recording_channel(recording, recording->chosen[1])->name.text);
}

static double time_of(const struct job *job, uint64_t sample) {
    return (double)((long double)sample * timebase_period(job->options.timebase));
}

static void print_start(const struct job *job) {
    const struct unwrap_report *report = &job->report.unwrap;
    fprintf(stderr, "start speed     %s, ",
            quantity_format(job->report.start_speed, DIMENSION_SPEED, &job->results.scale, 4).text);
    if (report->basis == SPEED_KNOWN) {
        fputs(job->options.has_start_speed ? "from --start-speed\n"
                                           : "from the speed that the board stored in the file\n",
              stderr);
    } else if (report->basis == SPEED_OF_REST) {
        fprintf(stderr, "from the rest at %.6g s\n", time_of(job, report->rest_at));
    } else if (report->basis == SPEED_ASSUMED) {
        fprintf(stderr, "%s below the Nyquist speed; --start-speed gives another\n",
                job->options.first ? "with the file's start assumed to be" : "assumed to be");
    } else {
        fputs("unclear, so all rows are unsure: give --start-speed\n", stderr);
    }
    if (job->report.misses_travel_by != 0) {
        fprintf(stderr,
                "caution         the travel is %.0f periods off the board's own, so all rows are "
                "lost: the motion is too rough for this order, or for the pairs' rate\n",
                job->report.misses_travel_by);
    }
    if (report->other_rest_at) {
        fprintf(stderr,
                "caution         from %.6g s the speed is exactly whole periods a sample; if the "
                "axis rests there, the count is wrong\n",
                time_of(job, report->other_rest_at));
    }
}

static void print_harmonics(const struct periodic_error *periodic) {
    static const struct verdict_text lost = {"the track would be lost sooner",
                                             "record a gentler move, or at a higher rate"};
    const struct harmonics *learnt = &periodic->learnt;
    if (!periodic->is_corrected) {
        const struct verdict_text *text =
            periodic->loses_count ? &lost : verdict_text(learnt->verdict);
        fprintf(stderr, "harmonics       not corrected: %s;\n                %s\n", text->cause,
                text->cure);
        return;
    }
    double size = series_rms(&learnt->error);
    fprintf(stderr,
            "harmonics       %.3f deg rms before, %.3f deg rms after, about a smooth motion and "
            "with the noise\n"
            "                removed %.3f deg rms, uncertain by %.3f deg%s\n",
            360 * hypot(size, learnt->scatter), 360 * learnt->scatter, 360 * size,
            360 * learnt->uncertainty,
            periodic->holds_ellipse ? "; calibration held at the fitted ellipse" : "");
    if (learnt->has_one_speed) {
        fputs(ONE_SPEED_CAUTION, stderr);
    }
}

static bool run(const struct arguments *arguments, struct error *error) {
    struct job job = {0};
    bool done = track_options_read(&job.options, arguments, error) &&
                results_open(&job.output, option_text(arguments, "out"), error) &&
                capture_open_assuming(&job.capture, arguments->operands, arguments->operand_count,
                                      arguments,
                                      job.options.period > 0 ? 1 / job.options.period : 0, error) &&
                track_capture(&job, error) && output_commit(&job.output, error);
    output_discard(&job.output);
    if (done) {
        print_input(&job);
        print_start(&job);
        results_print_summary(&job.results);
        calibration_limits_print(stderr, job.report.ring.value, &job.options.settings);
        if (job.options.learns_harmonics) {
            print_harmonics(&job.report.harmonics);
        }
    }
    capture_close(&job.capture);
    return done && results_verdict(&job.results, error);
}

static const struct command track_command = {
    .name = "track",
    .summary = "track a recorded sin/cos pair on this computer",
    .usage = "FILE [FILE] [OPTIONS]",
    .description =
        "Follows the pair in one file, or in two that hold a channel each. It fits the signal's "
        "ellipse first, whatever its shape. With --order auto it then weighs all readings of the "
        "whole file, and is `lost` where two are equally plausible; a fixed order is the paper's "
        "method.\n"
        "A recording has no witness conversions, so a motion beyond every order's limit can slip "
        "unnoticed: --max-speed and --max-acceleration guard against that. Here --max-skew, "
        "--max-gain-ratio and --max-amplitude are as wide as they go by default.",
    .example = "subnyq track stroke.wav --decimate 200 --pitch 316.4nm --out stroke.csv\n"
               "subnyq track scope.csv --channels CH1,CH3 --lines 2048 --start-speed 6000rpm",
    .min_operands = 1,
    .max_operands = RECORDING_MAX_FILES,
    .options = {track_option_specs, reader_options, centre_options, bandwidth_options, out_options},
    .takes_setting = track_takes_setting,
    .run = run,
};
REGISTER_COMMAND(track_command)
