#include "sw/host/files/results.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 uint128;

/* Every column has so many decimals that one step is at least this many units of the last. */
enum {
    UNITS_PER_STEP = 10,
    MAX_DECIMALS = 80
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
    char digits[MAX_DECIMALS + 48];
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

static char *put_scaled(char *text, int64_t count, const struct decimal_scale *scale) {
    uint64_t size = count < 0 ? -(uint64_t)count : (uint64_t)count;
    if (count < 0) {
        *text++ = '-';
    }
    uint128 units =
        ((uint128)size * scale->numerator + scale->denominator / 2) / scale->denominator;
    return put_decimal(text, units, scale->decimals);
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
    struct decimal_scale exact = position_scale(scale);
    *put_scaled(result.text, steps, &exact) = '\0';
    return result;
}

struct status_text status_format(uint32_t flags) {
    struct status_text result;
    put_status(result.text, flags);
    return result;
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
        .position = position_scale(&scale),
        .velocity = derivative_scale(step / period),
        .acceleration = derivative_scale(step / period / period),
    };
    const char *unit = scale_unit(&scale);
    fprintf(output->stream, "time_s,position_%s,velocity_%s_s,acceleration_%s_s2,status\n", unit,
            unit, unit);
}

static void count_row(struct results *results, uint64_t sample, const struct row *row) {
    results->rows++;
    results->last_sample = sample;
    results->last = *row;
    if (!(row->flags & FLAGS_UNTRUSTED) && llabs(row->velocity) > results->peak_velocity) {
        results->peak_velocity = llabs(row->velocity);
    }
    uint32_t flags = row->flags | results->next_flags;
    results->next_flags = 0;
    for (int bit = 0; flags >> bit && bit < FLAG_COUNT; bit++) {
        if ((flags >> bit & 1) && results->rows_flagged[bit]++ == 0) {
            results->first_flagged[bit] = sample;
        }
    }
}

bool results_write(struct results *results, uint64_t sample, const struct row *row,
                   struct error *error) {
    char line[1024];
    char *end = put_time(line, results, sample);
    *end++ = ',';
    end = put_scaled(end, row->position, &results->position);
    *end++ = ',';
    end = put_scaled(end, row->velocity, &results->velocity);
    *end++ = ',';
    end = put_scaled(end, row->acceleration, &results->acceleration);
    *end++ = ',';
    end = put_status(end, row->flags | results->next_flags);
    *end++ = '\n';
    count_row(results, sample, row);
    fwrite_unlocked(line, 1, (size_t)(end - line), results->output->stream);
    return output_check(results->output, error);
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

void results_print_summary(const struct results *results) {
    long double period = timebase_period(results->timebase);
    long double peak = (long double)results->peak_velocity / SUBNYQ_STEPS_PER_PERIOD;
    fprintf(stderr, "rows            %" PRIu64 ", sampled at %s for %s s\n", results->rows,
            quantity_format(1 / period, DIMENSION_FREQUENCY, NULL, 7).text,
            time_format(results, results->last_sample).text);
    bool is_thinned = results->rows > 1 && results->last_sample >= results->rows;
    if (is_thinned) {
        fprintf(stderr, "thinned         to one row in %.4g samples\n",
                (double)results->last_sample / (double)(results->rows - 1));
    }
    fprintf(stderr, "final position  %s %s (%s)\n",
            position_format(results->last.position, &results->scale).text,
            scale_unit(&results->scale), status_format(results->last.flags).text);
    fprintf(stderr, "peak speed      %s, %.3Lg times the Nyquist speed%s\n",
            quantity_format(peak / period, DIMENSION_SPEED, &results->scale, 5).text, 2 * peak,
            is_thinned ? ", in the rows; it may be higher between them" : "");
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
