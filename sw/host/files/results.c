#include "sw/host/files/results.h"

#include <inttypes.h>
#include <math.h>

bool results_open(struct output *output, const char *path, struct error *error) {
    return names_wav(path) ? fail_usage(error, "results are CSV, but %s names a WAV file", path)
                           : output_open(output, path, error);
}

void results_begin(struct results *results, struct output *output, struct scale scale,
                   struct timebase timebase) {
    *results = (struct results){.output = output,
                                .scale = scale,
                                .timebase = timebase,
                                .format = row_format_of(&scale, timebase)};
    const char *unit = scale_unit(&scale);
    fprintf(output->stream, "time_s,position_%s,velocity_%s_s,acceleration_%s_s2,status\n", unit,
            unit, unit);
}

void results_refine(struct results *results, const struct row_recipe *recipe) {
    results->bandwidth = recipe->bandwidth;
    row_format_refine(&results->format, recipe);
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
    char line[ROW_LINE_BYTES];
    const size_t length = row_format_line(&results->format, row, line);
    count_row(results, row);
    fwrite_unlocked(line, 1, length, results->output->stream);
    return output_check(results->output, error);
}

/* Without witnesses a slip shows only as `margin`, and may turn into `lost` much later. */
static void print_earlier_doubt(const struct results *results) {
    int margin = __builtin_ctz(SUBNYQ_MARGIN), lost = __builtin_ctz(SUBNYQ_LOST);
    if (!results->has_witnesses && results->rows_flagged[margin] && results->rows_flagged[lost] &&
        results->first_flagged[margin] < results->first_flagged[lost]) {
        fprintf(stderr,
                "caution         without witnesses, rows from the first margin at %s s on may be "
                "wrong too\n",
                time_format(&results->format, results->first_flagged[margin]).text);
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
            time_format(&results->format, span).text);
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
                    time_format(&results->format, results->first_flagged[bit]).text);
        }
    }
    print_earlier_doubt(results);
}

bool results_verdict(const struct results *results, struct error *error) {
    return !(results->last.flags & SUBNYQ_LOST) || fail_lost(error);
}
