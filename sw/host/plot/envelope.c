#include "sw/host/plot/envelope.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sw/host/reader/head.h"
#include "sw/host/reader/input_file.h"
#include "sw/host/reader/names.h"

enum {
    TIME_COLUMN = 0,
    STATUS_COLUMN = 1 + CURVE_COUNT
};

struct reading {
    struct lines lines;
    struct head head;
    struct envelope *envelope;
    uint64_t rows_a_span, rows_in_span;

    uint64_t rows, skipping_rows;
    uint64_t trusted_run; /* how many of the latest rows are trusted */
    int known;            /* how many of `differences` are */
    long double time, differences[SUBNYQ_ORDER_MAX + 1];
    int finest_place;
};

static bool read_header(struct reading *reading, int file, char unit[16], struct error *error) {
    struct cells cells;
    if (!lines_open(&reading->lines, file, error) ||
        !head_read(&reading->head, &reading->lines, error)) {
        return false;
    }
    head_split(&reading->head, 0, &cells);
    if (strcmp(cell_name(cell_at(&cells, TIME_COLUMN)).text, "time_s") != 0 ||
        sscanf(cell_name(cell_at(&cells, 1)).text, "position_%15[a-z]", unit) != 1 ||
        strcmp(cell_name(cell_at(&cells, STATUS_COLUMN)).text, "status") != 0) {
        return fail(
            error, "line %" PRIu64 " is not the header of results; for a capture, give --lissajous",
            reading->head.line->number);
    }
    lines_rewind(&reading->lines);
    return true;
}

static void merge(struct span *span, const struct span *later) {
    span->end = later->end;
    span->flags |= later->flags;
    for (int curve = 0; curve < CURVE_COUNT; curve++) {
        if (later->lowest[curve].value < span->lowest[curve].value) {
            span->lowest[curve] = later->lowest[curve];
        }
        if (later->highest[curve].value > span->highest[curve].value) {
            span->highest[curve] = later->highest[curve];
        }
    }
    for (int order = 1; order <= SUBNYQ_ORDER_MAX; order++) {
        span->residual[order] = fmax(span->residual[order], later->residual[order]);
        span->trusted_residual[order] =
            fmax(span->trusted_residual[order], later->trusted_residual[order]);
    }
}

/* When the spans run out, neighbours are joined. */
static void add(struct reading *reading, const struct span *row) {
    struct envelope *envelope = reading->envelope;
    if (envelope->count > 0 && reading->rows_in_span++ < reading->rows_a_span) {
        merge(&envelope->span[envelope->count - 1], row);
        return;
    }
    if (envelope->count == ENVELOPE_SPANS) {
        envelope->count /= 2;
        reading->rows_a_span *= 2;
        for (size_t i = 0; i < envelope->count; i++) {
            envelope->span[i] = envelope->span[2 * i];
            merge(&envelope->span[i], &envelope->span[2 * i + 1]);
        }
    }
    envelope->span[envelope->count++] = *row;
    reading->rows_in_span = 1;
}

static bool parse_status(struct cell cell, uint32_t *flags) {
    struct cells names;
    char status[256];
    snprintf(status, sizeof status, "%.*s", (int)cell.length, cell.text);
    cells_split(&names, status, '|');
    for (size_t i = 0; i < names.count; i++) {
        struct name name = cell_name(names.cell[i]);
        int bit = 0;
        while (bit < FLAG_COUNT && strcmp(name.text, flag_names[bit]) != 0) {
            bit++;
        }
        *flags |= is_one_of(name.text, "ok") ? 0 : 1U << bit;
    }
    return names.count > 0;
}

/* Where every sample has a row, velocity is the step since the row before, and has about as many
 * digits as that step. A thinned row's has several more, and a smoothed row's is not the step. */
static void find_residuals(struct reading *reading, const struct number *numbers,
                           struct span *row) {
    const struct number *position = &numbers[1 + CURVE_POSITION];
    long double velocity = numbers[1 + CURVE_VELOCITY].value, time = numbers[TIME_COLUMN].value;
    long double moved = position->value - reading->differences[0];
    reading->finest_place =
        position->place < reading->finest_place ? position->place : reading->finest_place;
    long double rounding = 10 * ten_to_the(reading->finest_place) + fabsl(velocity) * 2e-9L;
    bool is_finer =
        velocity != 0 && ten_to_the(numbers[1 + CURVE_VELOCITY].place) * (time - reading->time) <
                             ten_to_the(reading->finest_place) / 500;
    bool follows = !is_finer && fabsl(moved - velocity * (time - reading->time)) <= rounding;
    reading->skipping_rows += reading->rows++ > 0 && !follows && !(row->flags & FLAGS_UNTRUSTED);
    reading->known = follows ? reading->known : 0;
    reading->time = time;
    reading->trusted_run = row->flags & FLAGS_UNTRUSTED ? 0 : reading->trusted_run + 1;

    long double next = position->value;
    for (int order = 0; order <= SUBNYQ_ORDER_MAX; order++) {
        long double previous = reading->differences[order];
        reading->differences[order] = next;
        row->residual[order] = order <= reading->known ? (double)fabsl(next) : NAN;
        row->trusted_residual[order] =
            (uint64_t)order < reading->trusted_run ? row->residual[order] : NAN;
        next -= previous;
    }
    reading->known += reading->known < SUBNYQ_ORDER_MAX;
}

static bool parse_row(struct reading *reading, const struct cells *cells, struct span *row,
                      struct error *error) {
    struct number numbers[STATUS_COLUMN];
    bool is_whole = parse_status(cell_at(cells, STATUS_COLUMN), &row->flags);
    for (size_t i = 0; i < STATUS_COLUMN; i++) {
        is_whole =
            is_whole && cell_number(cell_at(cells, i), &numbers[i]) && !isnan(numbers[i].value);
    }
    if (!is_whole) {
        return fail(error, "line %" PRIu64 " is not four numbers and a status",
                    reading->lines.number);
    }
    if (reading->rows > 0 && numbers[TIME_COLUMN].value < reading->time) {
        return fail(error, "line %" PRIu64 ": the time goes back", reading->lines.number);
    }
    row->start = row->end = (double)numbers[TIME_COLUMN].value;
    for (int curve = 0; curve < CURVE_COUNT; curve++) {
        row->lowest[curve] = row->highest[curve] =
            (struct extreme){row->start, (double)numbers[1 + curve].value};
    }
    find_residuals(reading, numbers, row);
    return true;
}

static bool read_rows(struct reading *reading, double from, double to, struct error *error) {
    const char *line;
    while (lines_next(&reading->lines, &line, error)) {
        if (!line) {
            reading->envelope->is_thinned = reading->skipping_rows > 2 + reading->rows / 20;
            return reading->envelope->count > 0 ||
                   fail(error, "there are no rows%s", reading->rows ? " in that span of time" : "");
        }
        struct cells cells;
        struct span row = {0};
        cells_split(&cells, line, reading->head.delimiter);
        if (cells.count == 0 || reading->lines.number <= reading->head.line->number) {
            continue;
        }
        if (!parse_row(reading, &cells, &row, error)) {
            return false;
        }
        if (row.start >= from && row.start <= to) {
            add(reading, &row);
        }
    }
    return false;
}

/* Only the header, if there is no envelope to fill. */
static bool read_file(struct envelope *envelope, const char *path, double from, double to,
                      struct error *error) {
    int file;
    if (!input_file_open(path, &file, error)) {
        return false;
    }
    char unit[16];
    struct reading *reading = calloc(1, sizeof *reading);
    bool read = false;
    if (reading) {
        reading->envelope = envelope;
        reading->rows_a_span = 1;
        read = read_header(reading, file, envelope ? envelope->unit : unit, error) &&
               (!envelope || read_rows(reading, from, to, error));
        lines_close(&reading->lines);
    } else {
        fail(error, "out of memory");
    }
    free(reading);
    close(file);
    return read;
}

bool is_results_file(const char *path) {
    struct error ignored;
    return read_file(NULL, path, 0, 0, &ignored);
}

bool envelope_read(struct envelope *envelope, const char *path, double from, double to,
                   struct error *error) {
    return read_file(envelope, path, from, to, error) || fail_within(error, "%s", path);
}
