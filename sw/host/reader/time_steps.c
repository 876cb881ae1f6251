#include "sw/host/reader/time_steps.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "sw/host/reader/head.h"

/* A time may be off the grid by this share of a step. */
#define JITTER 0.01L
#define HALF_DAY 43200.0L

/* Unlike fmaxl() and fminl(), these are inlined. */
static long double larger(long double a, long double b) {
    return a > b ? a : b;
}

static long double smaller(long double a, long double b) {
    return a < b ? a : b;
}

static void learn_style(struct time_style *style, const struct number *number) {
    style->padded |= number->padded;
    style->most_digits = number->digits > style->most_digits ? number->digits : style->most_digits;
    style->finest_place = number->place < style->finest_place ? number->place : style->finest_place;
}

/* Where trailing zeros are dropped, "0.1" is as precise as its neighbours. */
static long double last_digit(const struct time_style *style, const struct number *number) {
    int place = number->place + (style->padded ? 0 : number->digits - style->most_digits);
    bool finer = place < style->finest_place || number->digits == 0;
    return style->exact ? 0 : ten_to_the(finer ? style->finest_place : place);
}

static int compare_steps(const void *first, const void *second) {
    long double a = *(const long double *)first, b = *(const long double *)second;
    return (a > b) - (a < b);
}

bool time_style_of(const struct number *numbers, size_t count, struct time_style *style) {
    *style = (struct time_style){.finest_place = INT_MAX / 2};
    if (count < 2) {
        return false;
    }
    long double sorted[HEAD_MAX_LINES];
    for (size_t i = 0; i < count; i++) {
        learn_style(style, &numbers[i]);
        sorted[i] = i ? numbers[i].value - numbers[i - 1].value : 0;
    }
    qsort(sorted + 1, count - 1, sizeof *sorted, compare_steps);
    long double typical = style->typical_step = larger(sorted[count / 2], 0);

    long double mean = larger((numbers[count - 1].value - numbers[0].value) / (count - 1), 0);
    style->rough_step = typical > 0 ? typical : mean;

    size_t even = 0;
    for (size_t i = 1; i < count; i++) {
        long double step = numbers[i].value - numbers[i - 1].value;
        long double off = smaller(fabsl(step - typical), fabsl(step - mean));
        even += step >= 0 && off <= style->rough_step / 10 + 1.01L * last_digit(style, &numbers[i]);
    }
    return even * 10 >= (count - 1) * 9 && sorted[count - 1] > 0;
}

void time_steps_begin(struct time_steps *steps, const struct time_style *style,
                      const char *row_word, struct time_log *log) {
    *steps =
        (struct time_steps){.style = *style, .row_word = row_word, .log = log, .longest = INFINITY};
}

/* Many instruments keep times in single precision, and print more digits than that has. */
static long double slack(const struct time_steps *steps, long double time) {
    long double size = fabsl(time) + fabsl(steps->first.time), step = steps->style.rough_step;
    long double single = size < 1e5L ? smaller(size * 2 * FLT_EPSILON, step / 5) : 0;
    return step * JITTER + single + size * DBL_EPSILON;
}

static bool bad_step(const struct time_steps *steps, uint64_t line, long double step,
                     struct error *error) {
    long double usual = steps->style.rough_step;
    const char *column = steps->style.exact ? "index" : "time";
    if (steps->log && step >= 0 && !steps->style.exact) {
        return steps->log->is_uneven = true;
    }
    if (step <= 0) {
        return fail(error, "%s %" PRIu64 ": the %s %s, so the time steps are uneven",
                    steps->row_word, line, column, step < 0 ? "goes back" : "repeats");
    }
    return fail(error, "%s %" PRIu64 ": %s: the %s steps by %.6Lg here, and by %.6Lg elsewhere",
                steps->row_word, line,
                step > usual * 1.5L ? "a gap makes the time steps uneven" : "uneven time steps",
                column, step, usual);
}

static void bound_step(struct time_steps *steps, const struct time_point *from,
                       const struct time_point *to) {
    long double span = to->time - from->time, doubt = to->doubt + from->doubt;
    long double count = (long double)(int64_t)(to->index - from->index);
    if (span - doubt > steps->shortest * count) {
        steps->shortest = (span - doubt) / count;
    }
    if (span + doubt < steps->longest * count) {
        steps->longest = (span + doubt) / count;
    }
}

static bool check_step(struct time_steps *steps, const struct time_point *point, uint64_t line,
                       struct error *error) {
    long double step = point->time - steps->latest.time, typical = steps->style.typical_step;
    long double off = fabsl(step - typical), doubt = point->doubt + steps->latest.doubt;
    steps->varies |= off > typical * 1e-9L;
    if (step < 0) {
        return bad_step(steps, line, step, error);
    }
    steps->coarse_steps += doubt > typical / 2;
    if (doubt < typical * 1.5L && off > typical * 0.75L && steps->odd_steps++ == 0) {
        steps->first_odd_line = line;
        steps->first_odd_step = step;
    }
    bound_step(steps, &steps->first, point);
    for (int i = 0; i < TIME_ANCHORS; i++) {
        bound_step(steps, &steps->anchor[i], point);
    }
    if (steps->shortest <= steps->longest) {
        return true;
    }
    return steps->odd_steps > 0 && steps->odd_steps < 10
               ? bad_step(steps, steps->first_odd_line, steps->first_odd_step, error)
               : bad_step(steps, line, step, error);
}

bool time_steps_add(struct time_steps *steps, const struct number *time, uint64_t line,
                    struct error *error) {
    learn_style(&steps->style, time);
    for (int i = 0; i < 2 && time->is_clock && steps->count > 0; i++) {
        bool wrapped = time->value + steps->half_days < steps->latest.time - HALF_DAY * 0.9L;
        steps->half_days += wrapped ? HALF_DAY : 0;
    }
    struct time_point point = {steps->count, time->value + steps->half_days, 0};
    point.doubt = last_digit(&steps->style, time) / 2 + slack(steps, point.time);
    if (steps->count++ == 0) {
        steps->first = point;
    } else if (!check_step(steps, &point, line, error)) {
        return false;
    }
    steps->latest = point;
    /* Anchor i moves up every 16^i times. */
    for (int i = 0; i < TIME_ANCHORS && point.index % (UINT64_C(1) << 4 * i) == 0; i++) {
        steps->anchor[i] = point;
    }
    return !steps->log || time_log_add(steps->log, (double)(point.time - steps->first.time), error);
}

bool time_steps_end(const struct time_steps *steps, long double *step, long double *doubt,
                    struct error *error) {
    /* A rate that rounding alone explains skips a digit regularly; a gap is rare. */
    if (steps->odd_steps > 0 &&
        (steps->odd_steps < 3 || steps->odd_steps * 100 < steps->coarse_steps) &&
        !bad_step(steps, steps->first_odd_line, steps->first_odd_step, error)) {
        return false;
    }
    long double mean = (steps->latest.time - steps->first.time) / steps->latest.index;
    if (!(mean > 0)) {
        return fail(error, "the time does not advance, so the sample rate is unknown");
    }
    if (!steps->varies || (steps->log && steps->log->is_uneven)) {
        *step = mean;
        *doubt = mean * (steps->varies ? smaller(1.0L / steps->count, 1e-3L) : 1e-9L);
        return true;
    }
    /* The allowance for jitter must not blur a step that the digits do pin down. */
    long double ends = steps->first.doubt + steps->latest.doubt;
    long double printed = (ends - 2 * JITTER * steps->style.rough_step) / steps->latest.index;
    long double shortest = larger(steps->shortest, mean - printed);
    long double longest = smaller(steps->longest, mean + printed);
    *step = (shortest + longest) / 2;
    *doubt = fabsl(longest - shortest) / 2;
    return true;
}
