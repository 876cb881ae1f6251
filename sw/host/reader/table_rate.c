#include "sw/host/reader/table_rate.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "sw/host/reader/names.h"
#include "sw/host/reader/stated.h"

/* Reads the scalars as the settings of a text file, each on the "line" of its number. */
static struct stated stated_in(const struct table *table) {
    struct stated stated = stated_nothing();
    for (size_t i = 0; i < table->scalar_count; i++) {
        const struct scalar *scalar = &table->scalar[i];
        const char *dot = strrchr(scalar->name, '.'), *key = dot ? dot + 1 : scalar->name;
        key = is_one_of(key, "ts tinterval tsample") ? "dt" : key;
        key = is_one_of(key, "tstart xorg") ? "t0" : key;
        char value[32];
        snprintf(value, sizeof value, "%.16e", scalar->value);
        struct cells cells = {.count = 2, .cell = {{key, strlen(key)}, {value, strlen(value)}}};
        stated_take(&stated, &cells, NULL, (struct setting_place){.line = i + 1});
    }
    return stated;
}

bool table_states_rate(const struct table *table) {
    return stated_in(table).interval.line != 0;
}

static bool settle(struct source *source, long double interval, long double doubt,
                   struct error *error) {
    return timebase_near(interval, doubt, &source->timebase) ||
           fail(error, "a sample interval of %Lg s is out of range", interval);
}

static bool rate_from_scalars(struct source *source, const struct table *table,
                              const struct stated *stated, struct error *error) {
    const struct statement *best = &stated->interval, *other = &stated->conflict;
    if (!best->line) {
        return fail(error, "it has no times, and states no rate" RATE_REMEDY);
    }
    const char *name = table->scalar[best->line - 1].name;
    if (other->line) {
        return fail(
            error, "the rate is ambiguous: '%s' gives %.9Lg Hz, and '%s' %.9Lg Hz" RATE_REMEDY,
            name, 1 / best->interval, table->scalar[other->line - 1].name, 1 / other->interval);
    }
    snprintf(source->rate_origin, sizeof source->rate_origin, "stated in '%.48s'",
             cell_name((struct cell){name, strlen(name)}).text);
    source->start_time = stated->start;
    /* Instruments often work it out in single precision. */
    return settle(source, best->interval, best->interval * FLT_EPSILON, error);
}

bool table_rate_find(struct source *source, const struct table *table,
                     const struct time_steps *steps, const char *time_name, bool given,
                     struct error *error) {
    long double step = 1, doubt = 0;
    if (steps && !time_steps_end(steps, &step, &doubt, error)) {
        return false;
    }
    if (given) {
        return true;
    }
    struct stated stated = stated_in(table);
    long double unit = unit_seconds(name_unit(time_name).text);
    unit = unit > 0 ? unit : time_heading_unit(time_name);
    unit = time_heading_has_factor(time_name) ? 0 : unit;
    if (!steps || (unit == 0 && step == 1 && stated.interval.line)) {
        return rate_from_scalars(source, table, &stated, error);
    }
    bool is_guessed = unit == 0 && !stated.interval.line;
    for (int exponent = 0; unit == 0 && stated.interval.line && exponent >= -12; exponent -= 3) {
        long double ratio = stated.interval.interval / (step * ten_to_the(exponent));
        unit = fabsl(ratio - 1) < 1e-3L + doubt / step ? ten_to_the(exponent) : 0;
    }
    unit = is_guessed && step < 0.999L && !time_heading_has_factor(time_name) ? 1 : unit;
    if (unit == 0 && stated.interval.line) {
        return fail(error,
                    "the rate is ambiguous: '%s' gives an interval of %.9Lg s, but the times step "
                    "by %.9Lg" RATE_REMEDY,
                    table->scalar[stated.interval.line - 1].name, stated.interval.interval, step);
    }
    if (unit == 0) {
        return fail(error,
                    "the rate is ambiguous: the times step by %.9Lg, in no known unit" RATE_REMEDY,
                    step);
    }
    snprintf(source->rate_origin, sizeof source->rate_origin, "from the times%s%.24s%s",
             *time_name ? " in " : "", time_name, is_guessed ? ", taken as seconds" : "");
    source->start_time = steps->first.time * unit;
    return settle(source, step * unit, doubt * unit, error);
}
