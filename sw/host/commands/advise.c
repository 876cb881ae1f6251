/* subnyq advise: the limit and margin of each order, for the user's machine. */
#include <math.h>
#include <string.h>

#include "sw/host/advice/demand.h"
#include "sw/host/cli/setting_text.h"
#include "sw/host/commands/sim_spec.h"
#include "sw/host/count.h"
#include "sw/host/files/motion_file.h"
#include "sw/host/files/output.h"

/* Of the amplitude, rms on each channel. */
#define DEFAULT_NOISE 0.005
/* Beyond this, in periods, no order works: more likely the unit is wrong. */
#define ABSURD_NOISE 0.25

enum {
    BUILT_IN_PROBES = 20001,
    FEWEST_PROBES = 5000
};

static const struct {
    const char *option;
    enum dimension dimension;
} peak_options[] = {
    {"max-speed", DIMENSION_SPEED},
    {"max-acceleration", DIMENSION_ACCELERATION},
    {"max-jerk", DIMENSION_JERK},
    {"max-snap", DIMENSION_SNAP},
};

static bool read_noise(const struct arguments *arguments, const struct scale *scale, double *noise,
                       struct error *error) {
    const char *text = option_text(arguments, "noise");
    bool is_ratio = !text || strchr(text, '%') || strstr(text, "ppm");
    *noise = DEFAULT_NOISE;
    if (!option_quantity(arguments, "noise", is_ratio ? DIMENSION_RATIO : DIMENSION_TRAVEL, scale,
                         NOT_NEGATIVE, noise, error)) {
        return false;
    }
    *noise /= is_ratio ? 2 * M_PI : 1;
    return *noise <= ABSURD_NOISE ||
           fail_usage(error,
                      "--noise: '%s' is %.3g signal periods; write it as 1%%, 20nm or "
                      "0.002periods",
                      text, *noise);
}

static bool load_motion(const char *name, const struct arguments *arguments,
                        const struct scale *scale, struct motion *motion, struct demand *demand,
                        struct error *error) {
    demand->motion = motion;
    demand->probes = BUILT_IN_PROBES;
    if (arguments->operand_count == 0 && spec_names_motion(name)) {
        return spec_parse_motion(name, scale, motion, error);
    }
    struct motion_file file;
    if (!motion_file_load(&file, name, arguments, scale, error)) {
        return false;
    }
    /* At each of the file's samples and evenly between them. */
    demand->probes = (file.count - 1) * (2 + FEWEST_PROBES / file.count) + 1;
    return motion_spline(motion, file.positions, file.count, file.interval) ||
           fail(error, "out of memory");
}

static bool read_demand(const struct arguments *arguments, const struct scale *scale,
                        struct motion *motion, struct demand *demand, struct error *error) {
    bool has_peaks = false;
    for (size_t i = 0; i < COUNT(peak_options); i++) {
        if (!option_quantity(arguments, peak_options[i].option, peak_options[i].dimension, scale,
                             POSITIVE, &demand->peaks.value[i + 1], error)) {
            return false;
        }
        has_peaks |= demand->peaks.value[i + 1] > 0;
    }
    const char *name = option_text(arguments, "motion");
    if (has_peaks + (name != NULL) + (arguments->operand_count > 0) != 1) {
        return fail_usage(error, "give either one motion, or peaks such as --max-speed and "
                                 "--max-acceleration");
    }
    return read_noise(arguments, scale, &demand->noise, error) &&
           (has_peaks || load_motion(name ? name : *arguments->operands, arguments, scale, motion,
                                     demand, error));
}

/* To three digits, upwards. */
static struct short_text rate_format(double rate) {
    if (!isfinite(rate)) {
        return isnan(rate) ? (struct short_text){"unknown"} : (struct short_text){"none: noise"};
    }
    double unit = pow(10, floor(log10(rate)) - 2);
    return quantity_format(ceil(rate / unit) * unit, DIMENSION_FREQUENCY, NULL, 3);
}

static struct short_text derivative_format(double difference, int order, double period,
                                           const struct scale *scale) {
    struct short_text result = {"unknown"};
    if (!isnan(difference)) {
        snprintf(result.text, sizeof result.text, order > 1 ? "%.3Lg %s/s%d" : "%.3Lg %s/s",
                 difference * scale_per_period(scale) / powl(period, order), scale_unit(scale),
                 order);
    }
    return result;
}

static struct short_text percent_format(double share) {
    struct short_text result = {"unknown"};
    if (!isnan(share)) {
        snprintf(result.text, sizeof result.text, share < -9.99 ? "< -999 %%" : "%.1f %%",
                 100 * share);
    }
    return result;
}

static void print_advice(FILE *stream, const struct demand *demand, double period,
                         const struct scale *scale) {
    static const char layout[] = "%-5s  %-20s  %-20s  %8s  %8s  %-7s  %s\n";
    struct by_order differences = demand_differences(demand, period);
    struct by_order rates = demand_lowest_rates(demand), margins;
    struct short_text rate = quantity_format(1 / period, DIMENSION_FREQUENCY, NULL, 4);
    fprintf(stream, "At %s (%s), with %.2g periods rms of phase noise:\n\n", rate.text,
            quantity_format(period, DIMENSION_TIME, NULL, 4).text, demand->noise);
    fprintf(stream, layout, "order", "limit", "peak", "noise", "margin", "verdict",
            "lowest safe rate");
    double board_lowest = 1e9 / (double)setting_highest(SETTING_PERIOD);
    int best = 0, slowest = 0;
    for (int order = 1; order <= SUBNYQ_ORDER_MAX; order++) {
        rates.value[order] = rates.value[order] < board_lowest ? board_lowest : rates.value[order];
        double margin = margins.value[order] =
            demand_margin(demand, order, differences.value[order]);
        fprintf(stream, layout, (char[]){(char)('0' + order), '\0'},
                derivative_format(RESIDUAL_LIMIT, order, period, scale).text,
                derivative_format(differences.value[order], order, period, scale).text,
                percent_format(demand_noise(demand, order) / RESIDUAL_LIMIT).text,
                percent_format(margin).text,
                margin >= SAFE_MARGIN ? "safe"
                : margin > 0          ? "thin"
                : isnan(margin)       ? "-"
                                      : "fails",
                rate_format(rates.value[order]).text);
        best = margin > (best ? margins.value[best] + 1e-3 : -INFINITY) ? order : best;
        slowest =
            rates.value[order] < (slowest ? rates.value[slowest] : INFINITY) ? order : slowest;
    }
    if (best && margins.value[best] >= SAFE_MARGIN) {
        fprintf(stream, "\nTake order %d: it has a margin of %s.\n", best,
                percent_format(margins.value[best]).text);
    } else if (best && margins.value[best] > 0) {
        fprintf(stream, "\nNo order is safe at %s. Order %d comes nearest, with a margin of %s.\n",
                rate.text, best, percent_format(margins.value[best]).text);
    } else {
        fprintf(stream, "\nNo order is known to track this at %s.\n", rate.text);
    }
    if (slowest) {
        fprintf(stream, "The lowest safe rate is %s, at order %d.%s\n",
                rate_format(rates.value[slowest]).text, slowest,
                rates.value[slowest] == board_lowest ? " The board has no lower rate." : "");
    } else {
        fputs("No rate is safe with this much noise.\n", stream);
    }
    if (demand->motion && fabs(motion_speed(demand->motion, 0)) * period >= RESIDUAL_LIMIT) {
        fputs("The motion starts above the Nyquist speed, so the start needs witnesses.\n", stream);
    }
}

static bool run(const struct arguments *arguments, struct error *error) {
    struct settings settings;
    settings_set_defaults(&settings);
    if (!option_settings(arguments, &settings, error)) {
        return false;
    }
    struct scale scale = scale_of(&settings);
    struct motion motion = {0};
    struct demand demand = {0};
    struct output output;
    double rate = 0, period = 0;
    bool ready =
        option_quantity(arguments, "rate", DIMENSION_FREQUENCY, NULL, POSITIVE, &rate, error) &&
        option_quantity(arguments, "period", DIMENSION_TIME, NULL, POSITIVE, &period, error) &&
        (rate == 0 || period == 0 || fail_usage(error, "give --rate or --period, not both")) &&
        read_demand(arguments, &scale, &motion, &demand, error) &&
        output_open(&output, option_text(arguments, "out"), error);
    if (ready) {
        period = rate > 0     ? 1 / rate
                 : period > 0 ? period
                              : (double)settings.value[SETTING_PERIOD] / 1e9;
        print_advice(output.stream, &demand, period, &scale);
    }
    motion_free(&motion);
    return ready && output_commit(&output, error);
}

static const struct option_spec options[] = {
    {"motion", "NAME|FILE", "a motion as sim takes it, in place of FILE", false},
    {"max-speed", "SPEED", "the peak speed, in place of a motion", false},
    {"max-acceleration", "ACCELERATION", "the peak acceleration", false},
    {"max-jerk", "JERK", "the peak jerk, as 6e5m/s3", false},
    {"max-snap", "SNAP", "the peak fourth derivative, as 1e9m/s4", false},
    {"noise", "RMS",
     "on each channel, in percent of the amplitude, or of the position, as 20nm or 0.002periods; "
     "default: 0.5%",
     false},
    {"rate", "HZ", "the main sample rate to judge; default: the board's default", false},
    {"period", "TIME", "the same, as the time between samples", false},
    {0},
};

static const struct command advise_command = {
    .name = "advise",
    .summary = "find the order and the lowest safe rate for a machine",
    .usage = "[FILE] [OPTIONS]",
    .description = "Given a motion file (time_s,position_m) or stated peaks, prints the limit and "
                   "the margin of "
                   "each order at the sample rate, the order to take, and the lowest safe rate. "
                   "Safe means that "
                   "the motion and six standard deviations of noise leave 20% of the limit unused.",
    .example = "subnyq advise move.csv --pitch 20um --rate 50kHz --noise 1%\n"
               "subnyq advise --pitch 1.27mm --max-speed 6m/s --max-acceleration 376m/s2",
    .max_operands = 1,
    .options = {options, reader_options, out_options},
    .takes_setting = setting_sets_scale,
    .run = run,
};
REGISTER_COMMAND(advise_command)
