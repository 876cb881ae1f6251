#include "sw/host/files/results.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 uint128;
__extension__ typedef __int128 int128;

/* Every column has so many decimals that one step is at least this many units of the last. */
enum {
    UNITS_PER_STEP = 10,
    MAX_DECIMALS = 80,
    /* Beyond those. `plot` knows thinned rows by the second. */
    SMOOTHED_DECIMALS = 3,
    THINNED_DECIMALS = 4,
    MOST_SPAN_DECIMALS = 7,
};

static uint64_t power_of_ten(int exponent) {
    uint64_t power = 1;
    while (exponent-- > 0) {
        power *= 10;
    }
    return power;
}

static int decimals_for(long double step) {
    return (int)fminl(ceill(log10l(UNITS_PER_STEP / step)), MAX_DECIMALS);
}

/* Exact. */
static struct decimal_scale position_scale(const struct scale *scale) {
    enum {
        FEMTO = 15
    };
    int decimals = decimals_for(scale_per_period(scale) / SUBNYQ_STEPS_PER_PERIOD);
    if (scale->pitch_fm) {
        return (struct decimal_scale){(uint64_t)scale->pitch_fm * power_of_ten(decimals - FEMTO),
                                      SUBNYQ_STEPS_PER_PERIOD * power_of_ten(FEMTO - decimals),
                                      decimals};
    }
    uint64_t lines = scale->lines ? (uint64_t)scale->lines : 1;
    return (struct decimal_scale){power_of_ten(decimals), SUBNYQ_STEPS_PER_PERIOD * lines,
                                  decimals};
}

/* True to the last place for any 32-bit count. */
static struct decimal_scale derivative_scale(long double step) {
    const uint64_t denominator = UINT64_C(1) << 48;
    int decimals = decimals_for(step);
    return (struct decimal_scale){(uint64_t)roundl(step * powl(10, decimals) * denominator),
                                  denominator, decimals};
}

/* Writes units * 10^-decimals, without trailing zeros in the fraction. Returns the end. */
static char *put_decimal(char *text, uint128 units, int decimals) {
    char digits[MAX_DECIMALS + 64];
    int count = 0;
    for (; units > UINT64_MAX; units /= 10) {
        digits[count++] = (char)('0' + (int)(units % 10));
    }
    for (uint64_t rest = (uint64_t)units; rest > 0; rest /= 10) {
        digits[count++] = (char)('0' + rest % 10);
    }
    if (count == 0) {
        *text++ = '0';
        return text;
    }
    while (count <= decimals) {
        digits[count++] = '0';
    }
    int last = 0;
    while (last < decimals && digits[last] == '0') {
        last++;
    }
    while (count-- > last) {
        if (count == decimals - 1) {
            *text++ = '.';
        }
        *text++ = digits[count];
    }
    for (; decimals < 0; decimals++) {
        *text++ = '0';
    }
    return text;
}

static char *put_signed(char *text, int128 units, const struct decimal_column *column) {
    if (units < 0) {
        *text++ = '-';
    }
    return put_decimal(text, (uint128)(units < 0 ? -units : units),
                       column->scale.decimals + column->finer);
}

static char *put_position(char *text, int64_t steps, double fraction,
                          const struct decimal_column *column) {
    const struct decimal_scale *scale = &column->scale;
    const uint64_t finer = power_of_ten(column->finer);
    const uint128 product =
        (uint128)(steps < 0 ? -(uint64_t)steps : (uint64_t)steps) * scale->numerator;
    const uint128 whole = product / scale->denominator;
    const uint128 rest = (product - whole * scale->denominator) * finer + scale->denominator / 2;
    const int128 units = (int128)(whole * finer + rest / scale->denominator);
    const double unit = (double)scale->denominator / (double)scale->numerator / (double)finer;
    return put_signed(text, (steps < 0 ? -units : units) + llround(fraction / unit), column);
}

static char *put_derivative(char *text, double steps, const struct decimal_column *column) {
    const long double units = (long double)steps * power_of_ten(column->finer) *
                              column->scale.numerator / column->scale.denominator;
    return put_signed(text, fabsl(units) < 0x1p62L ? llroundl(units) : (int128)units, column);
}

static char *put_time(char *text, const struct results *results, uint64_t sample) {
    uint64_t clock = results->timebase.clock_hz, unit = power_of_ten(results->time_decimals);
    uint128 ticks = (uint128)sample * results->timebase.ticks, seconds = ticks / clock;
    uint128 fraction = ((ticks - seconds * clock) * unit + clock / 2) / clock;
    return put_decimal(text, seconds * unit + fraction, results->time_decimals);
}

static char *put_status(char *text, uint32_t flags) {
    char *end = text;
    for (int bit = 0; flags >> bit && bit < FLAG_COUNT; bit++) {
        if (flags >> bit & 1) {
            end = stpcpy(end > text ? stpcpy(end, "|") : end, flag_names[bit]);
        }
    }
    /* A later firmware may raise a warning that this release has no name for. */
    return end > text ? end : stpcpy(text, flags ? "warning" : "ok");
}

struct short_text position_format(int64_t steps, const struct scale *scale) {
    struct short_text result;
    *put_position(result.text, steps, 0, &(struct decimal_column){position_scale(scale), 0}) = '\0';
    return result;
}

int position_decimals(const struct scale *scale) {
    return position_scale(scale).decimals;
}

struct short_text fine_position_format(const struct result *row, const struct scale *scale) {
    struct short_text result;
    struct decimal_column column = {position_scale(scale),
                                    row->fraction != 0 ? SMOOTHED_DECIMALS : 0};
    *put_position(result.text, row->position, row->fraction, &column) = '\0';
    return result;
}

struct status_text status_format(uint32_t flags) {
    struct status_text result;
    put_status(result.text, flags);
    return result;
}

bool results_open(struct output *output, const char *path, struct error *error) {
    return names_wav(path) ? fail_usage(error, "results are CSV, but %s names a WAV file", path)
                           : output_open(output, path, error);
}

void results_begin(struct results *results, struct output *output, struct scale scale,
                   struct timebase timebase) {
    long double period = timebase_period(timebase);
    long double step = scale_per_period(&scale) / SUBNYQ_STEPS_PER_PERIOD;
    *results = (struct results){
        .output = output,
        .scale = scale,
        .timebase = timebase,
        .time_decimals = (int)fminl(fmaxl(9, decimals_for(period / 10)), 18),
        .position.scale = position_scale(&scale),
        .velocity.scale = derivative_scale(step / period),
        .acceleration.scale = derivative_scale(step / period / period),
    };
    const char *unit = scale_unit(&scale);
    fprintf(output->stream, "time_s,position_%s,velocity_%s_s,acceleration_%s_s2,status\n", unit,
            unit, unit);
}

/* A derivative over n samples resolves 1/n of what one over a single sample does. */
void results_refine(struct results *results, const struct row_recipe *recipe) {
    const double span = recipe->bandwidth > 0 ? 1 / recipe->bandwidth : recipe->stride;
    const int finer = (int)fmin(ceil(log10(fmax(span, 1))), MOST_SPAN_DECIMALS);
    results->bandwidth = recipe->bandwidth;
    results->position.finer = recipe->bandwidth > 0 ? SMOOTHED_DECIMALS : 0;
    results->velocity.finer = finer ? finer + THINNED_DECIMALS : 0;
    results->acceleration.finer = 2 * finer + results->position.finer;
}

static void count_row(struct results *results, const struct result *row) {
    const uint64_t sample = row->sample;
    const bool is_trusted = !(row->flags & FLAGS_UNTRUSTED);
    double *peak = is_trusted ? &results->peak_speed : &results->untrusted_peak_speed;
    *peak = fabs(row->velocity) > *peak ? fabs(row->velocity) : *peak;
    results->first_sample = results->rows++ ? results->first_sample : row->sample;
    results->trusted_rows += is_trusted;
    results->last_sample = sample;
    results->last = *row;
    for (int bit = 0; row->flags >> bit && bit < FLAG_COUNT; bit++) {
        if ((row->flags >> bit & 1) && results->rows_flagged[bit]++ == 0) {
            results->first_flagged[bit] = sample;
        }
    }
}

bool results_add(struct results *results, const struct result *row, struct error *error) {
    char line[1024];
    char *end = put_time(line, results, row->sample);
    *end++ = ',';
    end = put_position(end, row->position, row->fraction, &results->position);
    *end++ = ',';
    end = put_derivative(end, row->velocity, &results->velocity);
    *end++ = ',';
    end = put_derivative(end, row->acceleration, &results->acceleration);
    *end++ = ',';
    end = put_status(end, row->flags);
    *end++ = '\n';
    count_row(results, row);
    fwrite_unlocked(line, 1, (size_t)(end - line), results->output->stream);
    return output_check(results->output, error);
}

bool results_write(struct results *results, uint64_t sample, const struct row *row,
                   struct error *error) {
    const struct result result = result_of(sample, row);
    return results_add(results, &result, error);
}

static struct short_text time_format(const struct results *results, uint64_t sample) {
    struct short_text result;
    *put_time(result.text, results, sample) = '\0';
    return result;
}

/* Without witnesses a slip shows only as `margin`, and may turn into `lost` much later. */
static void print_earlier_doubt(const struct results *results) {
    int margin = __builtin_ctz(SUBNYQ_MARGIN), lost = __builtin_ctz(SUBNYQ_LOST);
    if (!results->has_witnesses && results->rows_flagged[margin] && results->rows_flagged[lost] &&
        results->first_flagged[margin] < results->first_flagged[lost]) {
        fprintf(stderr,
                "caution         without witnesses, rows from the first margin at %s s on may be "
                "wrong too\n",
                time_format(results, results->first_flagged[margin]).text);
    }
}

static void print_peak_speed(const struct results *results, bool is_thinned) {
    const long double period = timebase_period(results->timebase);
    const long double peak = results->peak_speed / SUBNYQ_STEPS_PER_PERIOD;
    const long double untrusted = results->untrusted_peak_speed / SUBNYQ_STEPS_PER_PERIOD;
    if (results->trusted_rows == 0) {
        fputs("peak speed      unknown, since no row is trusted\n", stderr);
    } else {
        fprintf(stderr, "peak speed      %s, %.3Lg times the Nyquist speed%s\n",
                quantity_format(peak / period, DIMENSION_SPEED, &results->scale, 5).text, 2 * peak,
                is_thinned ? ", in the rows; it may be higher between them" : "");
    }
    if (untrusted > peak && (results->trusted_rows == 0 || results_have(results, SUBNYQ_LOST))) {
        fprintf(stderr, "                rows that are not trusted show up to %s\n",
                quantity_format(untrusted / period, DIMENSION_SPEED, &results->scale, 5).text);
    }
}

void results_print_summary(const struct results *results) {
    long double period = timebase_period(results->timebase);
    uint64_t span = results->last_sample - results->first_sample;
    fprintf(stderr, "rows            %" PRIu64 ", sampled at %s for %s s\n", results->rows,
            quantity_format(1 / period, DIMENSION_FREQUENCY, NULL, 7).text,
            time_format(results, span).text);
    bool is_thinned = results->rows > 1 && span >= results->rows;
    if (is_thinned) {
        fprintf(stderr, "thinned         to one row in %.4g samples\n",
                (double)span / (double)(results->rows - 1));
    }
    if (results->bandwidth > 0) {
        fprintf(stderr, "smoothed        to a bandwidth of %s\n",
                quantity_format(results->bandwidth / period, DIMENSION_FREQUENCY, NULL, 6).text);
    }
    fprintf(stderr, "final position  %s %s (%s)\n",
            fine_position_format(&results->last, &results->scale).text, scale_unit(&results->scale),
            status_format(results->last.flags).text);
    print_peak_speed(results, is_thinned);
    for (int bit = 0; bit < FLAG_COUNT; bit++) {
        if (results->rows_flagged[bit]) {
            fprintf(stderr, "%-15s %" PRIu64 " rows, the first at %s s\n", flag_names[bit],
                    results->rows_flagged[bit],
                    time_format(results, results->first_flagged[bit]).text);
        }
    }
    print_earlier_doubt(results);
}

bool results_verdict(const struct results *results, struct error *error) {
    return !(results->last.flags & SUBNYQ_LOST) || fail_lost(error);
}
