#include "sw/host/cli/quantity.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sw/host/count.h"

#define DEGREES_PER_RADIAN (180 / M_PIl)
#define STANDARD_GRAVITY 9.80665L

/* The first eight are used in print, and are in order. */
static const struct {
    const char *name;
    long double size;
} prefixes[] = {
    {"p", 1e-12L}, {"n", 1e-9L},      {"u", 1e-6L},      {"m", 1e-3L},  {"", 1},
    {"k", 1e3L},   {"M", 1e6L},       {"G", 1e9L},       {"f", 1e-15L}, {"c", 1e-2L},
    {"K", 1e3L},   {"\u00b5", 1e-6L}, {"\u03bc", 1e-6L},
};
enum {
    PLAIN_PREFIX = 4,
    LAST_PRINTED_PREFIX = 7
};

/* A dimension's first unit is the one printed. */
static const struct unit {
    const char *name;
    enum dimension dimension;
    bool takes_prefix;
    long double size;
} units[] = {
    {"%", DIMENSION_RATIO, false, 0.01L},
    {"ppm", DIMENSION_RATIO, false, 1e-6L},
    {"s", DIMENSION_TIME, true, 1},
    {"sec", DIMENSION_TIME, true, 1},
    {"min", DIMENSION_TIME, false, 60},
    {"h", DIMENSION_TIME, false, 3600},
    {"Hz", DIMENSION_FREQUENCY, true, 1},
    {"hz", DIMENSION_FREQUENCY, false, 1},
    {"khz", DIMENSION_FREQUENCY, false, 1e3L},
    {"S/s", DIMENSION_FREQUENCY, true, 1},
    {"Sa/s", DIMENSION_FREQUENCY, true, 1},
    {"sps", DIMENSION_FREQUENCY, true, 1},
    {"SPS", DIMENSION_FREQUENCY, true, 1},
    {"m", DIMENSION_LENGTH, true, 1},
    {"in", DIMENSION_LENGTH, false, 0.0254L},
    {"inch", DIMENSION_LENGTH, false, 0.0254L},
    {"V", DIMENSION_VOLTAGE, true, 1},
    {"deg", DIMENSION_ANGLE, false, 1},
    {"\u00b0", DIMENSION_ANGLE, false, 1},
    {"rad", DIMENSION_ANGLE, true, DEGREES_PER_RADIAN},
};

static const char *const descriptions[] = {
    [DIMENSION_RATIO] = "a ratio, such as 0.05 or 5%",
    [DIMENSION_TIME] = "a time, such as 0.98ms",
    [DIMENSION_FREQUENCY] = "a rate, such as 10kHz",
    [DIMENSION_LENGTH] = "a length, such as 1.27mm or 20um",
    [DIMENSION_VOLTAGE] = "a voltage, such as 500mV",
    [DIMENSION_ANGLE] = "an angle, such as 2deg",
    [DIMENSION_TRAVEL] = "a distance, such as 5mm, 2rev or 100periods",
    [DIMENSION_SPEED] = "a speed, such as 2m/s, 3000rpm or 500periods/s",
    [DIMENSION_ACCELERATION] = "an acceleration, such as 50m/s2, 5g, 100rev/s2 or 1e6periods/s2",
    [DIMENSION_JERK] = "a jerk, such as 6e5m/s3",
    [DIMENSION_SNAP] = "a fourth derivative, such as 1e9m/s4",
};

/* 0 if unknown. */
static long double size_of_unit(const char *name, enum dimension dimension) {
    for (const struct unit *unit = units; unit < units + COUNT(units); unit++) {
        for (size_t i = 0; unit->dimension == dimension && i < COUNT(prefixes); i++) {
            size_t length = strlen(prefixes[i].name);
            if ((unit->takes_prefix || length == 0) &&
                strncmp(name, prefixes[i].name, length) == 0 &&
                strcmp(name + length, unit->name) == 0) {
                return unit->size * prefixes[i].size;
            }
        }
    }
    return 0;
}

static bool is_periods(const char *name) {
    return strcmp(name, "periods") == 0 || strcmp(name, "period") == 0;
}

static bool unknown_unit(const char *unit, enum dimension dimension, struct error *error) {
    return fail_usage(error, "unknown unit '%s': expected %s", unit, descriptions[dimension]);
}

/* Splits "mm/s2" into "mm" and the factor that the rest stands for; 0 if it does not fit. */
static long double split_travel_unit(const char *unit, enum dimension dimension,
                                     char distance[16]) {
    static const struct {
        enum dimension dimension;
        const char *ending, *implied;
        long double factor;
    } endings[] = {
        {DIMENSION_TRAVEL, "", "", 1},
        {DIMENSION_SPEED, "/s", "", 1},
        {DIMENSION_SPEED, "/min", "", 1.0L / 60},
        {DIMENSION_SPEED, "rpm", "rev", 1.0L / 60},
        {DIMENSION_ACCELERATION, "/s2", "", 1},
        {DIMENSION_ACCELERATION, "/s^2", "", 1},
        {DIMENSION_ACCELERATION, "/s\u00b2", "", 1},
        {DIMENSION_ACCELERATION, "/s/s", "", 1},
        {DIMENSION_ACCELERATION, "g", "m", STANDARD_GRAVITY},
        {DIMENSION_JERK, "/s3", "", 1},
        {DIMENSION_JERK, "/s^3", "", 1},
        {DIMENSION_SNAP, "/s4", "", 1},
        {DIMENSION_SNAP, "/s^4", "", 1},
    };
    for (size_t i = 0; i < COUNT(endings); i++) {
        int head = (int)strlen(unit) - (int)strlen(endings[i].ending);
        if (endings[i].dimension == dimension && head >= 0 &&
            strcmp(unit + head, endings[i].ending) == 0) {
            snprintf(distance, 16, "%.*s%s", head, unit, endings[i].implied);
            return endings[i].factor;
        }
    }
    return 0;
}

static bool parse_travel_unit(const char *unit, enum dimension dimension, const struct scale *scale,
                              long double *value, struct error *error) {
    char distance[16] = "";
    long double factor = split_travel_unit(unit, dimension, distance);
    long double metres = size_of_unit(distance, DIMENSION_LENGTH);
    long double turns =
        strcmp(distance, "rev") == 0 ? 1 : size_of_unit(distance, DIMENSION_ANGLE) / 360;
    if (is_periods(distance)) {
        *value = factor;
        return true;
    }
    if (metres == 0 && turns == 0) {
        return unknown_unit(unit, dimension, error);
    }
    if (metres > 0 ? !scale->pitch_fm : !scale->lines) {
        return fail_usage(error, "a value in %s needs %s", unit,
                          metres > 0 ? "--pitch" : "--lines");
    }
    *value = factor * (metres + turns) / scale_per_period(scale);
    return true;
}

bool unit_parse(const char *unit, enum dimension dimension, const struct scale *scale,
                long double *value, struct error *error) {
    if (*unit == '\0') {
        *value = dimension >= DIMENSION_TRAVEL ? 1 / scale_per_period(scale) : 1;
        return true;
    }
    if (dimension >= DIMENSION_TRAVEL) {
        return parse_travel_unit(unit, dimension, scale, value, error);
    }
    *value = dimension == DIMENSION_ANGLE && is_periods(unit) ? 360 : size_of_unit(unit, dimension);
    return *value > 0 || unknown_unit(unit, dimension, error);
}

/* Decimal only, and of a size that no conversion overflows. Returns the rest of the text. */
static const char *parse_number(const char *text, long double *value) {
    char *end;
    *value = strtold(text, &end);
    size_t length = (size_t)(end - text);
    bool sane = *value == 0 || (fabsl(*value) > 1e-60L && fabsl(*value) < 1e60L);
    return length > 0 && strspn(text, " +-.0123456789eE") >= length && sane ? end : NULL;
}

bool quantity_parse(const char *text, enum dimension dimension, const struct scale *scale,
                    long double *value, struct error *error) {
    long double number, size;
    const char *unit = parse_number(text, &number);
    if (!unit || *unit == ',' || *unit == '.') {
        return fail_usage(error, "'%s' is not %s", text, descriptions[dimension]);
    }
    if (!unit_parse(unit + strspn(unit, " "), dimension, scale, &size, error)) {
        return false;
    }
    *value = number * size;
    return true;
}

bool integer_parse(const char *text, int64_t lowest, int64_t highest, int64_t *value,
                   struct error *error) {
    long double number;
    const char *rest = parse_number(text, &number);
    if (!rest || *rest || number != floorl(number) || number < lowest || number > highest) {
        return fail_usage(error, "'%s' is not a whole number from %" PRId64 " to %" PRId64, text,
                          lowest, highest);
    }
    *value = (int64_t)number;
    return true;
}

struct short_text quantity_format(long double value, enum dimension dimension,
                                  const struct scale *scale, int digits) {
    static const char *const per_time[] = {"", "/s", "/s2", "/s3", "/s4"};
    const struct unit *unit = units;
    struct unit travel;
    const char *ending = "";
    if (dimension >= DIMENSION_TRAVEL) {
        travel = (struct unit){scale_unit(scale), dimension, scale->pitch_fm != 0,
                               1 / scale_per_period(scale)};
        unit = &travel;
        ending = per_time[dimension - DIMENSION_TRAVEL];
    }
    while (unit->dimension != dimension) {
        unit++;
    }
    value /= unit->size;

    size_t prefix = PLAIN_PREFIX;
    if (unit->takes_prefix && value != 0) {
        prefix = dimension == DIMENSION_FREQUENCY ? LAST_PRINTED_PREFIX : PLAIN_PREFIX;
        while (prefix > 0 && fabsl(value) < prefixes[prefix].size * (1 - 1e-12L)) {
            prefix--;
        }
    }
    value /= prefixes[prefix].size;
    bool whole = fabsl(value) >= powl(10, digits) - 1 && fabsl(value) < 1e9L;
    struct short_text result;
    snprintf(result.text, sizeof result.text, whole ? "%.*Lf %s%s%s" : "%.*Lg %s%s%s",
             whole ? 0 : digits, value, prefixes[prefix].name, unit->name, ending);
    return result;
}

struct short_text as_one_word(struct short_text text) {
    char *space = strchr(text.text, ' ');
    if (space) {
        memmove(space, space + 1, strlen(space));
    }
    return text;
}
