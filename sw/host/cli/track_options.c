#include "sw/host/cli/track_options.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "sw/host/cli/bandwidth.h"
#include "sw/host/cli/setting_text.h"
#include "sw/host/count.h"

enum {
    MAX_DECIMATION = 1000000000
};

const struct option_spec track_option_specs[] = {
    {"decimate", "N", "keep every Nth sample; default: 1", false},
    {"rate", "HZ",
     "decimate to the nearest rate that the file's divides to; for a file that gives no rate, this "
     "is its rate",
     false},
    {"period", "TIME", "the same, as the time between samples", false},
    {"from", "TIME", "begin so long after the file's first sample; rows keep the file's time",
     false},
    {"to", "TIME", "end so long after it; default: at the last sample", false},
    {"start-speed", "SPEED",
     "the speed at the first sample that is tracked, to within half a period a sample; default: "
     "from the file if a board wrote it, or from a rest, or else below the Nyquist speed",
     false},
    {"origin", "first|phase",
     "the position starts at 0, or at the signal's own phase; default: first", false},
    {"harmonics", "off|auto",
     "learn the periodic error of the phase from the motion in the file, and remove it if that is "
     "safe; default: off",
     false},
    {0},
};

const struct option_spec centre_options[] = {
    {"centre", "SIN,COS",
     "the middle of each channel of a capture, in volts or the file's own unit; default: the "
     "centre of the circle that the pair draws",
     false},
    {0},
};

bool track_takes_setting(enum setting setting) {
    return setting != SETTING_PERIOD && setting != SETTING_AUTO_RATE &&
           setting <= SETTING_STUCK_BAND;
}

static bool parse_voltage(const char *text, size_t length, double *value, struct error *error) {
    const size_t spaces = strspn(text, " ");
    char part[64];
    long double exact;
    while (length > spaces && text[length - 1] == ' ') {
        length--;
    }
    snprintf(part, sizeof part, "%.*s", (int)(length - spaces), text + spaces);
    if (!quantity_parse(part, DIMENSION_VOLTAGE, NULL, &exact, error)) {
        return fail_within(error, "--centre");
    }
    *value = (double)exact;
    return true;
}

bool option_centre(const struct arguments *arguments, struct pair *centre, struct error *error) {
    const char *text = option_text(arguments, "centre"), *comma = text ? strchr(text, ',') : NULL;
    if (text && (!comma || strchr(comma + 1, ','))) {
        return fail_usage(error, "--centre: '%s' is not two values, as SIN,COS", text);
    }
    return !text || (parse_voltage(text, (size_t)(comma - text), &centre->sin, error) &&
                     parse_voltage(comma + 1, strlen(comma + 1), &centre->cos, error));
}

/* A recording has no converter to overload and is fitted whatever its shape, so these limits are as
 * wide as they go unless the user gives them. */
static bool read_settings(struct settings *settings, const struct arguments *arguments,
                          struct error *error) {
    static const enum setting widened[] = {SETTING_MAX_GAIN_RATIO, SETTING_MAX_SKEW,
                                           SETTING_MAX_AMPLITUDE};
    struct refusal refusal;
    settings_set_defaults(settings);
    for (size_t i = 0; i < COUNT(widened); i++) {
        settings->value[widened[i]] = setting_highest(widened[i]);
    }
    if (!option_settings(arguments, settings, error)) {
        return false;
    }
    if (!conditioner_check(settings, &refusal)) {
        return fail_usage(error, "--max-amplitude must be above --min-amplitude");
    }
    return settings->value[SETTING_WITNESS] <= 0 ||
           fail_usage(error, "--witness: a recording has no witnesses; sim --capture takes them");
}

static bool read_times(struct track_options *options, const struct arguments *arguments,
                       struct error *error) {
    double rate = 0;
    int64_t decimation = 0;
    if (!option_integer(arguments, "decimate", 1, MAX_DECIMATION, &decimation, error) ||
        !option_quantity(arguments, "rate", DIMENSION_FREQUENCY, NULL, POSITIVE, &rate, error) ||
        !option_quantity(arguments, "period", DIMENSION_TIME, NULL, POSITIVE, &options->period,
                         error) ||
        !option_quantity(arguments, "from", DIMENSION_TIME, NULL, NOT_NEGATIVE, &options->from,
                         error) ||
        !option_quantity(arguments, "to", DIMENSION_TIME, NULL, POSITIVE, &options->to, error)) {
        return false;
    }
    if ((rate > 0) + (options->period > 0) + (decimation > 0) > 1) {
        return fail_usage(error, "give only one of --decimate, --rate and --period");
    }
    options->period = rate > 0 ? 1 / rate : options->period;
    options->decimation = decimation ? (uint64_t)decimation : 1;
    return options->to > options->from || fail_usage(error, "--to must be later than --from");
}

bool track_options_read(struct track_options *options, const struct arguments *arguments,
                        struct error *error) {
    static const char *const off_or_auto[] = {"off", "auto", NULL};
    static const char *const first_or_phase[] = {"first", "phase", NULL};
    int learns_harmonics = 0, starts_at_phase = 0;
    *options = (struct track_options){.to = INFINITY,
                                      .has_centre = option_text(arguments, "centre"),
                                      .has_start_speed = option_text(arguments, "start-speed")};
    if (!read_settings(&options->settings, arguments, error) ||
        !option_word(arguments, "harmonics", off_or_auto, &learns_harmonics, error) ||
        !option_word(arguments, "origin", first_or_phase, &starts_at_phase, error)) {
        return false;
    }
    options->learns_harmonics = learns_harmonics;
    options->starts_at_phase = starts_at_phase;
    const struct scale scale = scale_of(&options->settings);
    return read_times(options, arguments, error) &&
           option_centre(arguments, &options->centre, error) &&
           option_bandwidth(arguments, &options->bandwidth, error) &&
           option_quantity(arguments, "start-speed", DIMENSION_SPEED, &scale, ANY_SIGN,
                           &options->start_speed, error);
}

static bool fit_timebase(struct track_options *options, struct timebase timebase,
                         struct error *error) {
    const double interval = (double)timebase_period(timebase);
    if (options->period > 0 && options->period < interval * 0.99) {
        return fail_usage(error, "the rate asked for is above the file's, %s",
                          quantity_format(1 / interval, DIMENSION_FREQUENCY, NULL, 7).text);
    }
    if (options->period > 0) {
        options->decimation = (uint64_t)fmin(round(options->period / interval), MAX_DECIMATION);
    }
    options->timebase = timebase;
    return !__builtin_mul_overflow(timebase.ticks, options->decimation, &options->timebase.ticks) ||
           fail_usage(error, "the decimation is too large for this file");
}

bool track_options_fit(struct track_options *options, struct timebase timebase,
                       struct error *error) {
    if (!fit_timebase(options, timebase, error)) {
        return false;
    }
    const long double rate = 1 / timebase_period(options->timebase);
    const double rounding = 1e-6, most = 0x1p62;
    options->first = (uint64_t)fmin(ceil((double)(options->from * rate) - rounding), most);
    options->end = (uint64_t)fmin(floor((double)(options->to * rate) + rounding), most) + 1;
    if (options->end < options->first + 2 && options->to < INFINITY) {
        return fail_usage(error, "there are fewer than two samples between --from and --to");
    }
    if (fabsl(options->start_speed / rate) >= INT16_MAX) {
        return fail_usage(error, "--start-speed is above %d periods a sample", INT16_MAX);
    }
    const int64_t row_rate = options->settings.value[SETTING_ROW_RATE];
    options->stride =
        row_rate == ROW_RATE_AUTO ? 1 : row_rate_stride(row_rate, (uint64_t)(rate * 1000));
    if (options->stride == 0) {
        return fail_usage(error, "--row-rate: a row needs a sample, so the highest is %s",
                          quantity_format(rate, DIMENSION_FREQUENCY, NULL, 7).text);
    }
    return bandwidth_check(options->bandwidth, (double)rate, error);
}
