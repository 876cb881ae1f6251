/* subnyq.track: what the command does between its reader and its writer, from arrays to arrays. */
#include <string.h>

#include "sw/host/cli/bandwidth.h"
#include "sw/host/cli/track_options.h"
#include "sw/host/harmonics/verdict_text.h"
#include "sw/python/native/call.h"
#include "sw/python/native/columns.h"
#include "sw/python/native/prefetch.h"

struct job {
    const double *sines, *cosines;
    size_t count, next;
    struct columns *columns;
    struct track_options options;
};

static bool read_pairs(void *self, double *sines, double *cosines, size_t capacity, size_t *count,
                       struct error *error) {
    (void)error;
    struct job *job = self;
    *count = job->count - job->next < capacity ? job->count - job->next : capacity;
    memcpy(sines, job->sines + job->next, *count * sizeof *sines);
    memcpy(cosines, job->cosines + job->next, *count * sizeof *cosines);
    job->next += *count;
    prefetch(job->sines, job->count, job->next, *count);
    prefetch(job->cosines, job->count, job->next, *count);
    return true;
}

static void rewind_pairs(void *self) {
    ((struct job *)self)->next = 0;
}

static bool take_rows(void *self, const struct result *rows, size_t count, struct error *error) {
    struct job *job = self;
    return columns_add(job->columns, rows, count, scale_of(&job->options.settings),
                       job->options.timebase, error);
}

static bool parse_rate(const char *text, struct timebase *timebase, struct error *error) {
    long double hertz;
    if (!quantity_parse(text, DIMENSION_FREQUENCY, NULL, &hertz, error)) {
        return fail_within(error, "rate");
    }
    return timebase_near(1.0L / (double)hertz, 0, timebase) ||
           fail_usage(error, "rate: '%s' is not from 1e-6 Hz to 1e15 Hz", text);
}

/* What the command has in its summary, and a caller must not miss. */
static void warn_of(const struct track_report *report, const struct track_options *options) {
    shape_warn(&report->shape, "sin and cos");
    if (report->unwrap.basis == SPEED_UNCLEAR) {
        warn_user("the speed at the start is unclear: give --start-speed");
    }
    if (report->unwrap.other_rest_at) {
        warn_user("from %.6Lg s the speed is exactly whole periods a sample; if the axis rests "
                  "there, the count is wrong",
                  report->unwrap.other_rest_at * timebase_period(options->timebase));
    }
    const struct periodic_error *periodic = &report->harmonics;
    if (options->learns_harmonics && !periodic->is_corrected) {
        warn_user("harmonics are not corrected: %s",
                  periodic->loses_count ? "the track would be lost sooner"
                                        : verdict_text(periodic->learnt.verdict)->cause);
    }
}

static bool run(struct job *job, const char *rate, const char *const *words, struct error *error) {
    static const struct command command = {
        .name = "track",
        .options = {track_option_specs, centre_options, bandwidth_options},
        .takes_setting = track_takes_setting};
    struct arguments arguments;
    struct timebase timebase = {0};
    struct track_report report;
    if (!parse_rate(rate, &timebase, error) || !arguments_of(&arguments, &command, words, error) ||
        !track_options_read(&job->options, &arguments, error) ||
        !track_options_fit(&job->options, timebase, error) ||
        !track(&(struct pair_source){job, read_pairs, rewind_pairs}, &job->options,
               &(struct track_sink){job, take_rows}, &report, error)) {
        return false;
    }
    static const char *const bases[] = {[SPEED_ASSUMED] = "assumed",
                                        [SPEED_KNOWN] = "given",
                                        [SPEED_OF_REST] = "rest",
                                        [SPEED_UNCLEAR] = "unclear"};
    job->columns->speed_basis = bases[report.unwrap.basis];
    warn_of(&report, &job->options);
    return true;
}

EXPORTED bool binding_track(struct call *call, const double *sines, const double *cosines,
                            size_t count, const char *rate, const char *const *words,
                            struct columns *columns) {
    call_begin(call);
    struct job job = {sines, cosines, count, .columns = columns};
    return call_end(call, run(&job, rate, words, &call->error));
}
