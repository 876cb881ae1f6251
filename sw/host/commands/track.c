/* subnyq track: the firmware's tracker on the host, over a recorded pair. */
#include <math.h>

#include "sw/host/advice/calibration_limits.h"
#include "sw/host/commands/replay.h"
#include "sw/host/commands/track_harmonics.h"
#include "sw/host/files/capture.h"

enum {
    BLOCK = 1024,
    MAX_DECIMATION = 1000000000
};

struct job {
    struct settings settings;
    int64_t decimation; /* 0 until known */
    double period;      /* asked for; 0 if not */
    struct capture capture;
    struct timebase timebase;
    uint32_t stride; /* samples from one row to the next */
    int learns_harmonics;
    struct harmonics_plan harmonics; /* all zeros corrects nothing */
    struct calibration measured;     /* at the latest sample that was beyond a limit */
    struct output output;
};

static bool read_options(struct job *job, const struct arguments *arguments, struct error *error) {
    static const char *const off_or_auto[] = {"off", "auto", NULL};
    double rate = 0;
    settings_set_defaults(&job->settings);
    if (!option_settings(arguments, &job->settings, NULL, error) ||
        !option_word(arguments, "harmonics", off_or_auto, &job->learns_harmonics, error) ||
        !option_integer(arguments, "decimate", 1, MAX_DECIMATION, &job->decimation, error) ||
        !option_quantity(arguments, "rate", DIMENSION_FREQUENCY, NULL, POSITIVE, &rate, error) ||
        !option_quantity(arguments, "period", DIMENSION_TIME, NULL, POSITIVE, &job->period,
                         error)) {
        return false;
    }
    if ((rate > 0) + (job->period > 0) + (job->decimation > 0) > 1) {
        return fail_usage(error, "give only one of --decimate, --rate and --period");
    }
    job->period = rate > 0 ? 1 / rate : job->period;
    return job->settings.value[SETTING_WITNESS] <= 0 ||
           fail_usage(error, "--witness: a recording has no witnesses; sim --capture takes them");
}

static bool choose_timebase(struct job *job, struct error *error) {
    double nearest = job->period > 0 ? round(job->period / job->capture.interval) : 1;
    if (job->period > 0 && job->period < job->capture.interval * 0.99) {
        return fail_usage(
            error, "the rate asked for is above the file's, %s",
            quantity_format(1 / job->capture.interval, DIMENSION_FREQUENCY, NULL, 7).text);
    }
    job->decimation = job->decimation ? job->decimation : (int64_t)fmin(nearest, MAX_DECIMATION);
    job->timebase = job->capture.timebase;
    return !__builtin_mul_overflow(job->timebase.ticks, job->decimation, &job->timebase.ticks) ||
           fail_usage(error, "the decimation is too large for this file");
}

static bool choose_stride(struct job *job, struct error *error) {
    int64_t row_rate = job->settings.value[SETTING_ROW_RATE];
    long double rate = 1 / timebase_period(job->timebase);
    job->stride =
        row_rate == ROW_RATE_AUTO ? 1 : row_rate_stride(row_rate, (uint64_t)(rate * 1000));
    return job->stride != 0 ||
           fail_usage(error, "--row-rate: a row needs a sample, so the highest is %s",
                      quantity_format(rate, DIMENSION_FREQUENCY, NULL, 7).text);
}

/* A very uneven ring can cost periods before it has been measured, and no witness would tell. So
 * where the limits admit one, the track starts from the first measurement in the file. */
static bool calibrate_ahead(struct job *job, struct error *error) {
    struct replay replay;
    if (job->settings.value[SETTING_CALIBRATE] != CALIBRATE_AUTO ||
        !calibration_limits_are_raised(&job->settings)) {
        return true;
    }
    if (!replay_begin(&replay, &job->settings, job->timebase, error)) {
        return false;
    }
    bool is_measured = false;
    for (size_t count = BLOCK, next = 0; count == BLOCK && !is_measured; next -= count) {
        struct pair pairs[BLOCK];
        if (!capture_read(&job->capture, pairs, BLOCK, &count, error)) {
            return false;
        }
        for (; next < count; next += (size_t)job->decimation) {
            replay_next(&replay, pairs[next]);
        }
        is_measured = conditioner_measured(&replay.conditioner).value[GAIN_RATIO] != 0;
    }
    while (conditioner_work(&replay.conditioner)) {
    }
    conditioner_export(&replay.conditioner, &job->settings);
    capture_rewind(&job->capture);
    return true;
}

static bool plan_harmonics(struct job *job, struct error *error) {
    if (!job->learns_harmonics) {
        return true;
    }
    bool planned = track_harmonics_plan(&job->harmonics, &job->capture, (uint64_t)job->decimation,
                                        job->timebase, &job->settings, error);
    job->settings = job->harmonics.settings;
    return planned;
}

/* A row takes the flags of the samples left out before it. The last sample makes one too. */
static bool track_all(struct job *job, struct results *results, struct error *error) {
    struct replay replay;
    if (!replay_begin(&replay, &job->settings, job->timebase, error)) {
        return false;
    }
    replay.correction = track_harmonics_correction(&job->harmonics);
    if (job->capture.is_shapeless) {
        subnyq_lose(&replay.tracker);
    }
    results_begin(results, &job->output, scale_of(&job->settings), job->timebase);
    uint64_t sample = 0;
    struct row row = {0};
    uint16_t flags = 0;
    for (size_t count = BLOCK, next = 0; count == BLOCK; next -= count) {
        struct pair pairs[BLOCK];
        if (!capture_read(&job->capture, pairs, BLOCK, &count, error)) {
            return false;
        }
        for (; next < count; next += (size_t)job->decimation) {
            row = replay_next(&replay, pairs[next]);
            if (row.flags & FLAG_CALIBRATION) {
                job->measured = conditioner_measured(&replay.conditioner);
            }
            row.flags |= flags;
            bool due = sample % job->stride == 0;
            flags = due ? 0 : row.flags;
            if (due && !results_write(results, sample, &row, error)) {
                return false;
            }
            sample++;
        }
    }
    return sample == 0 || (sample - 1) % job->stride == 0 ||
           results_write(results, sample - 1, &row, error);
}

static void print_input(const struct capture *capture) {
    const struct recording *recording = capture->recording;
    fprintf(stderr, "input           %s, %s; sin is channel %s, cos is channel %s\n",
            quantity_format(1 / capture->interval, DIMENSION_FREQUENCY, NULL, 7).text,
            recording->rate_origin, recording_channel(recording, recording->chosen[0])->name.text,
            recording_channel(recording, recording->chosen[1])->name.text);
}

static bool run(const struct arguments *arguments, struct error *error) {
    struct job job = {0};
    struct results results;
    bool done = read_options(&job, arguments, error) &&
                output_open(&job.output, option_text(arguments, "out"), error) &&
                capture_open_assuming(&job.capture, arguments->operands, arguments->operand_count,
                                      arguments, job.period > 0 ? 1 / job.period : 0, error) &&
                choose_timebase(&job, error) && choose_stride(&job, error) &&
                calibrate_ahead(&job, error) && plan_harmonics(&job, error) &&
                track_all(&job, &results, error) && output_commit(&job.output, error);
    output_discard(&job.output);
    if (done) {
        print_input(&job.capture);
        results_print_summary(&results);
        calibration_limits_print(stderr, job.measured.value, &job.settings);
        if (job.learns_harmonics) {
            track_harmonics_print_summary(&job.harmonics);
        }
    }
    capture_close(&job.capture);
    return done && results_verdict(&results, error);
}

static const struct option_spec options[] = {
    {"decimate", "N", "keep every Nth sample; default: 1", false},
    {"rate", "HZ",
     "decimate to the nearest rate that the file's divides to; for a file that gives no rate, this "
     "is its rate",
     false},
    {"period", "TIME", "the same, as the time between samples", false},
    {"harmonics", "off|auto",
     "learn the periodic error of the phase from the motion in the file, and remove it if that is "
     "safe; default: off",
     false},
    {0},
};

static const struct command track_command = {
    .name = "track",
    .summary = "track a recorded sin/cos pair on this computer",
    .usage = "FILE [FILE] [OPTIONS]",
    .description =
        "Runs the gateware's phase measurement and the firmware's tracker over a WAV or delimited "
        "text file, or over two files that hold one channel each. Each channel is centred, and "
        "both "
        "are scaled alike.\n"
        "A recording has no witness conversions. It must start below half a period per sample, and "
        "a "
        "slip may go unnoticed: --max-speed and --max-acceleration guard against that.",
    .example = "subnyq track stroke.wav --decimate 200 --pitch 316.4nm --out stroke.csv\n"
               "subnyq track scope.csv --channels CH1,CH3 --lines 2048 --max-speed 6000rpm",
    .min_operands = 1,
    .max_operands = RECORDING_MAX_FILES,
    .options = {options, reader_options, centre_options, out_options},
    .takes_setting = replay_takes_setting,
    .run = run,
};
REGISTER_COMMAND(track_command)
