#include "sw/host/reader/text_rate.h"

#include <math.h>
#include <stdio.h>

static bool out_of_range(long double interval, uint64_t line, struct error *error) {
    return fail(error, "line %" PRIu64 ": a sample interval of %Lg s is out of range", line,
                interval);
}

bool statement_timebase(const struct statement *statement, struct timebase *timebase) {
    /* Only a long number is taken for the rounded form of a simpler one. */
    bool is_long = statement->doubt < statement->interval * 1e-5L;
    return timebase_near(statement->interval, is_long ? statement->doubt : 0, timebase);
}

static bool use_statement(struct source *source, struct statement statement, long double rows,
                          struct error *error) {
    statement.interval *= rows;
    statement.doubt *= rows;
    snprintf(source->rate_origin, sizeof source->rate_origin, "stated in line %" PRIu64,
             statement.line);
    return statement_timebase(&statement, &source->timebase) ||
           out_of_range(statement.interval, statement.line, error);
}

static bool rate_from_settings(struct source *source, const struct layout *layout, long double step,
                               struct error *error) {
    const struct stated *stated = &layout->stated;
    if (!stated->interval.line && layout->unread_time_column) {
        return fail(error,
                    "line %" PRIu64 ": column %zu holds no time that can be read" RATE_REMEDY,
                    layout->first_line, layout->unread_time_column);
    }
    if (!stated->interval.line && stated->unread_value.line) {
        return fail(error,
                    "line %" PRIu64 ": the rate is ambiguous: '%s' has an unknown unit, or a mark "
                    "that may separate thousands" RATE_REMEDY,
                    stated->unread_value.line, stated->unread_value.text.text);
    }
    if (!stated->interval.line) {
        return fail(
            error,
            "line %" PRIu64 " on: the rate is ambiguous: %s, and no interval is stated" RATE_REMEDY,
            layout->first_line,
            layout->axis == AXIS_NONE ? "there is no time column" : "the rows are only numbered");
    }
    if (stated->conflict.line) {
        return fail(error,
                    "the rate is ambiguous: line %" PRIu64 " gives %.9Lg Hz, and line %" PRIu64
                    " gives %.9Lg Hz" RATE_REMEDY,
                    stated->interval.line, 1 / stated->interval.interval, stated->conflict.line,
                    1 / stated->conflict.interval);
    }
    struct statement statement = stated_interval(stated);
    if (statement.lacks_unit && stated->unread_unit.line) {
        warn_user("%s: '%s' in line %" PRIu64 " is no known unit, so the rate is taken to be "
                  "%.9Lg Hz; --file-rate gives another",
                  source->path, stated->unread_unit.text.text, stated->unread_unit.line,
                  1 / (statement.interval * step));
    }
    return use_statement(source, statement, step, error);
}

static bool agrees(const struct statement *statement, long double step, long double doubt) {
    return statement->line &&
           fabsl(statement->interval - step) <= statement->doubt + doubt + step * 1e-6L;
}

/* For a time column that names none: the one that fits the stated interval, or else seconds. */
static bool guess_unit(const struct layout *layout, long double step, long double doubt,
                       long double *unit, struct error *error) {
    const struct statement *stated = &layout->stated.interval;
    for (int exponent = 0; exponent >= -12; exponent -= 3) {
        *unit = ten_to_the(exponent);
        if (agrees(stated, step * *unit, doubt * *unit)) {
            return true;
        }
    }
    *unit = 1;
    /* An oscilloscope states the rate of its converter, and may save only every nth sample. */
    long double thinning = stated->line ? step / stated->interval : 0;
    bool is_thinned =
        stated->is_rate && thinning > 1.5L && fabsl(thinning - roundl(thinning)) < 1e-3L;
    if (stated->line && !is_thinned) {
        return fail(error,
                    "the rate is ambiguous: line %" PRIu64 " states an interval of %.9Lg s, but "
                    "the time column steps by %.9Lg" RATE_REMEDY,
                    stated->line, stated->interval, step);
    }
    const char *named = layout->heading_has_factor
                            ? layout->unread_heading.text
                            : layout->block.column[layout->axis_column].unit.text;
    return (step < 0.999L && !*named) ||
           fail(error,
                "line %" PRIu64 " on: the rate is ambiguous: the time column steps by %.9Lg, in "
                "an unknown unit%s%s" RATE_REMEDY,
                layout->first_line, step, *named ? ", " : "", named);
}

static bool rate_from_times(struct source *source, const struct layout *layout,
                            const struct time_steps *steps, long double step, long double doubt,
                            struct error *error) {
    const struct statement *stated = &layout->stated.interval;
    long double unit = layout->axis_unit > 0 ? layout->axis_unit : layout->stated.time_unit;
    unit = layout->heading_has_factor ? 0 : unit;
    bool is_guessed = unit == 0 && !stated->line;
    if (unit == 0 && !guess_unit(layout, step, doubt, &unit, error)) {
        return false;
    }
    const char *unread = *layout->unread_heading.text ? layout->unread_heading.text
                                                      : layout->stated.unread_unit.text.text;
    if (is_guessed && *unread) {
        warn_user("%s: '%s' names no known unit of time, so the times are taken as seconds and the "
                  "rate as %.9Lg Hz; --file-rate gives another",
                  source->path, unread, 1 / step);
    }
    step *= unit;
    doubt *= unit;
    struct statement in_named_unit = stated_interval(&layout->stated);
    stated = agrees(&in_named_unit, step, doubt) ? &in_named_unit : stated;
    source->start_time = steps->first.time * unit;
    if (agrees(stated, step, doubt) && stated->doubt < doubt) {
        return use_statement(source, *stated, 1, error);
    }
    if (stated->line && !agrees(stated, step, doubt)) {
        warn_user("%s: line %" PRIu64
                  " states a rate of %.9Lg Hz, but the time column has %.9Lg Hz, "
                  "which is used",
                  source->path, stated->line, 1 / stated->interval, 1 / step);
    }
    snprintf(source->rate_origin, sizeof source->rate_origin, "from the times in column %zu%s",
             layout->axis_column + 1, is_guessed ? ", taken as seconds" : "");
    return timebase_near(step, doubt, &source->timebase) ||
           out_of_range(step, layout->first_line, error);
}

bool text_rate_find(struct source *source, const struct layout *layout,
                    const struct time_steps *steps, bool given, struct error *error) {
    long double step = 1, doubt = 0;
    if (layout->axis != AXIS_NONE && !time_steps_end(steps, &step, &doubt, error)) {
        return false;
    }
    return given ||
           (layout->axis == AXIS_TIME ? rate_from_times(source, layout, steps, step, doubt, error)
                                      : rate_from_settings(source, layout, step, error));
}
