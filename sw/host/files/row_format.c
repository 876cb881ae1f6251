#include "sw/host/files/row_format.h"

#include <math.h>
#include <string.h>

#include "sw/lib/protocol/flags.h"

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

static char *put_time(char *text, const struct row_format *format, uint64_t sample) {
    uint64_t clock = format->timebase.clock_hz, unit = power_of_ten(format->time_decimals);
    uint128 ticks = (uint128)sample * format->timebase.ticks, seconds = ticks / clock;
    uint128 fraction = ((ticks - seconds * clock) * unit + clock / 2) / clock;
    return put_decimal(text, seconds * unit + fraction, format->time_decimals);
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

struct row_format row_format_of(const struct scale *scale, struct timebase timebase) {
    long double period = timebase_period(timebase);
    long double step = scale_per_period(scale) / SUBNYQ_STEPS_PER_PERIOD;
    return (struct row_format){
        .timebase = timebase,
        .time_decimals = (int)fminl(fmaxl(9, decimals_for(period / 10)), 18),
        .position.scale = position_scale(scale),
        .velocity.scale = derivative_scale(step / period),
        .acceleration.scale = derivative_scale(step / period / period),
    };
}

/* A derivative over n samples resolves 1/n of what one over a single sample does. */
void row_format_refine(struct row_format *format, const struct row_recipe *recipe) {
    const double span = recipe->bandwidth > 0 ? 1 / recipe->bandwidth : recipe->stride;
    const int finer = (int)fmin(ceil(log10(fmax(span, 1))), MOST_SPAN_DECIMALS);
    format->position.finer = recipe->bandwidth > 0 ? SMOOTHED_DECIMALS : 0;
    format->velocity.finer = finer ? finer + THINNED_DECIMALS : 0;
    format->acceleration.finer = 2 * finer + format->position.finer;
}

size_t row_format_line(const struct row_format *format, const struct result *row,
                       char line[ROW_LINE_BYTES]) {
    char *end = put_time(line, format, row->sample);
    *end++ = ',';
    end = put_position(end, row->position, row->fraction, &format->position);
    *end++ = ',';
    end = put_derivative(end, row->velocity, &format->velocity);
    *end++ = ',';
    end = put_derivative(end, row->acceleration, &format->acceleration);
    *end++ = ',';
    end = put_status(end, row->flags);
    *end++ = '\n';
    return (size_t)(end - line);
}

struct short_text time_format(const struct row_format *format, uint64_t sample) {
    struct short_text result;
    *put_time(result.text, format, sample) = '\0';
    return result;
}
