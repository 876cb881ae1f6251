/* Streams the rows of a text file, and refuses those that could be misread. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sw/host/reader/text_rate.h"

struct text_source {
    const struct source *source;
    struct lines lines;
    struct layout layout;
    struct progress {
        uint64_t samples;
        struct time_steps steps;
        long double first_index, latest_index; /* NaN where the cell holds none */
        uint64_t
            valueless_line;    /* the first since the latest sample with a time and nothing else */
        uint64_t text_line;    /* likewise, with text */
        struct stated segment; /* what that text states */
        struct column_style {
            char mark, unit;
            size_t width; /* without the sign; SIZE_MAX if it varies */
        } style[MAX_CHOSEN + 1];
    } so_far;
};

/* A file that was cut off may end within a number. */
static bool is_cut_short(const struct text_source *text, struct column_style *style,
                         struct cell cell) {
    size_t width = cell.length - (*cell.text == '-' || *cell.text == '+');
    bool is_short = !text->lines.ended && cell.text[cell.length] == '\0' &&
                    text->so_far.samples > 8 && style->width != SIZE_MAX && width < style->width &&
                    style->mark;
    style->width = text->so_far.samples == 0 || style->width == width ? width : SIZE_MAX;
    return is_short;
}

static bool parse_cell(struct text_source *text, const struct cells *cells, size_t column,
                       struct column_style *style, struct number *number, struct error *error) {
    struct cell cell = cell_at(cells, column);
    uint64_t line = text->lines.number;
    if (cell.length == 0) {
        return fail(error, "line %" PRIu64 ": the value in column %zu is missing", line,
                    column + 1);
    }
    if (!cell_number(cell, number) || isnan(number->value)) {
        return fail(error, "line %" PRIu64 ": '%.40s' in column %zu is not a finite number", line,
                    cell_name(cell).text, column + 1);
    }
    if (number->mark && style->mark && number->mark != style->mark) {
        return fail(error,
                    "line %" PRIu64 ": '%.40s' has another decimal mark than column %zu so far",
                    line, cell_name(cell).text, column + 1);
    }
    if (text->so_far.samples > 0 && number->unit != style->unit) {
        return fail(error, "line %" PRIu64 ": '%.40s' is not in the unit of column %zu so far",
                    line, cell_name(cell).text, column + 1);
    }
    style->unit = number->unit;
    if (is_cut_short(text, style, cell)) {
        return fail(error, "line %" PRIu64 ": the file is cut short within '%.40s'", line,
                    cell_name(cell).text);
    }
    style->mark = (char)(number->mark ? number->mark : style->mark);
    return true;
}

/* Without a time column, only the header of a further segment can show that it follows on. */
static bool check_joint(const struct text_source *text, struct error *error) {
    const struct stated *first = &text->layout.stated, *next = &text->so_far.segment;
    long double interval = first->interval.interval, elapsed = text->so_far.samples * interval;
    long double offset = next->start - first->start, clock = next->clock - first->clock;
    long double doubt = interval / 2 + text->so_far.samples * first->interval.doubt;
    bool same_rate = !next->interval.line || next->interval.interval == interval;
    bool joins = fabsl(offset - elapsed) < doubt || fabsl(clock - elapsed) < doubt ||
                 fabsl(offset + clock - elapsed) < doubt;
    return text->layout.axis != AXIS_NONE || (joins && same_rate) ||
           fail(error,
                "line %" PRIu64 ": text interrupts the samples, and nothing shows that they go "
                "on without a gap",
                text->so_far.text_line);
}

static bool check_row(const struct text_source *text, const struct cells *cells,
                      struct error *error) {
    const struct block *block = &text->layout.block;
    const struct progress *so_far = &text->so_far;
    struct number number;
    if (so_far->samples > 0 && so_far->valueless_line) {
        return fail(error, "line %" PRIu64 ": a gap: the row's values are missing",
                    so_far->valueless_line);
    }
    if (so_far->samples > 0 && so_far->text_line && !check_joint(text, error)) {
        return false;
    }
    if (cells->count > block->last_column + 1 && block->named_columns <= block->last_column + 1 &&
        cell_number(cell_at(cells, block->last_column + 1), &number)) {
        return fail(error, "line %" PRIu64 " has more numbers than the other rows",
                    text->lines.number);
    }
    return true;
}

/* The index may start afresh, as a counter that wraps or that of a further segment does. */
static bool check_index(struct text_source *text, const struct cells *cells, struct error *error) {
    struct progress *so_far = &text->so_far;
    struct number number;
    long double index =
        cell_number(cell_at(cells, text->layout.index_column), &number) ? number.value : NAN;
    long double step = so_far->samples ? index - so_far->latest_index : NAN;
    long double usual = text->layout.index_step;
    so_far->first_index = so_far->samples ? so_far->first_index : index;
    so_far->latest_index = index;
    bool restarts = step < 0 && (index <= 1 || index == so_far->first_index);
    return isnan(step) || restarts || (step > 0 && step <= usual * 1.5L) ||
           fail(error,
                "line %" PRIu64 ": %s: the index in column %zu steps by %.6Lg here, and by %.6Lg "
                "elsewhere",
                text->lines.number, step > 0 ? "a gap" : "rows repeat or are out of order",
                text->layout.index_column + 1, step, usual);
}

static bool take_row(struct text_source *text, const struct cells *cells, const struct tap *taps,
                     size_t tap_count, size_t index, struct error *error) {
    const struct layout *layout = &text->layout;
    struct progress *so_far = &text->so_far;
    struct number number = {0};
    if (!check_row(text, cells, error) ||
        (layout->index_step > 0 && !check_index(text, cells, error))) {
        return false;
    }
    for (size_t i = 0; i < tap_count; i++) {
        if (!parse_cell(text, cells, layout->channel_column[taps[i].channel], &so_far->style[i],
                        &number, error)) {
            return false;
        }
        taps[i].values[index] = (double)number.value;
    }
    if (layout->axis != AXIS_NONE &&
        !(parse_cell(text, cells, layout->axis_column, &so_far->style[MAX_CHOSEN], &number,
                     error) &&
          time_steps_add(&so_far->steps, &number, text->lines.number, error))) {
        return so_far->text_line &&
               fail_within(error, "after the text in line %" PRIu64, so_far->text_line);
    }
    so_far->samples++;
    so_far->valueless_line = so_far->text_line = 0;
    return true;
}

static bool has_values(const struct layout *layout, const struct cells *cells) {
    for (size_t i = 0; i < layout->channel_count; i++) {
        if (cell_at(cells, layout->channel_column[i]).length > 0) {
            return true;
        }
    }
    return false;
}

/* Notes a line that holds no sample, and returns whether it was one. */
static bool pass_over(struct text_source *text, const char *line, const struct cells *cells) {
    struct progress *so_far = &text->so_far;
    const struct block *block = &text->layout.block;
    bool is_remark = (*line == '#' && (line[1] == ' ' || !has_values(&text->layout, cells)) &&
                      strncmp(line, "#N/A", 4) != 0) ||
                     *line == '%';
    /* Without times, a remark may hide a break, and is checked like any other text. */
    if (cells->count == 0 || (is_remark && text->layout.axis != AXIS_NONE)) {
        return true;
    }
    if (is_remark || (block_is_text(block, cells) && so_far->samples > 0)) {
        if (!so_far->text_line) {
            so_far->text_line = text->lines.number;
            so_far->segment = stated_nothing();
        }
        stated_take(&so_far->segment, cells, NULL,
                    (struct setting_place){.line = text->lines.number, .is_data = block->is_data});
        return true;
    }
    if (has_values(&text->layout, cells)) {
        return false;
    }
    so_far->valueless_line = so_far->valueless_line ? so_far->valueless_line : text->lines.number;
    return true;
}

static bool read_rows(void *self, const struct tap *taps, size_t tap_count, size_t capacity,
                      size_t *count, struct error *error) {
    struct text_source *text = self;
    for (*count = 0; *count < capacity;) {
        const char *line;
        struct cells cells;
        if (!lines_next(&text->lines, &line, error)) {
            return false;
        }
        if (!line) {
            break;
        }
        if (text->lines.number < text->layout.first_line) {
            continue;
        }
        cells_split(&cells, line, text->layout.delimiter);
        if (cells.too_many) {
            return fail(error, "line %" PRIu64 " has more than the limit of %d columns",
                        text->lines.number, MAX_COLUMNS);
        }
        if (!pass_over(text, line, &cells) &&
            !take_row(text, &cells, taps, tap_count, (*count)++, error)) {
            return false;
        }
    }
    return true;
}

static bool find_rate(struct source *source, bool given, struct error *error) {
    const struct text_source *text = source->self;
    if (text->so_far.text_line) {
        warn_user("%s: the text from line %" PRIu64 " on is not read as samples", source->path,
                  text->so_far.text_line);
    }
    return text_rate_find(source, &text->layout, &text->so_far.steps, given, error);
}

static void rewind_rows(void *self) {
    struct text_source *text = self;
    lines_rewind(&text->lines);
    text->so_far = (struct progress){0};
    time_steps_begin(&text->so_far.steps, &text->layout.axis_style, "line", text->source->time_log);
}

static void close_rows(void *self) {
    struct text_source *text = self;
    lines_close(&text->lines);
    free(text);
}

static void describe(struct source *source, const struct text_source *text) {
    const struct layout *layout = &text->layout;
    char delimiter = layout->delimiter;
    snprintf(source->format, sizeof source->format, "%stext with %s, from line %" PRIu64,
             text->lines.wide_encoding ? "Unicode " : "",
             delimiter == '\t'  ? "tabs"
             : delimiter == ';' ? "semicolons"
             : delimiter == ',' ? "commas"
             : delimiter == '|' ? "bars"
                                : "spaces",
             layout->first_line);
    source->gives_no_rate = layout->axis != AXIS_TIME && !layout->stated.interval.line;
    source->channel_count = layout->channel_count;
    for (size_t i = 0; i < layout->channel_count; i++) {
        source->channel[i] = layout->block.column[layout->channel_column[i]];
    }
}

bool text_source_open(struct source *source, int file, struct error *error) {
    struct text_source *text = source->self = calloc(1, sizeof *text);
    if (!text) {
        return fail(error, "out of memory");
    }
    text->source = source;
    source->read = read_rows;
    source->find_rate = find_rate;
    source->rewind = rewind_rows;
    source->close = close_rows;

    struct head *head = malloc(sizeof *head);
    bool found = head ? lines_open(&text->lines, file, error) &&
                            head_read(head, &text->lines, error) &&
                            layout_find(&text->layout, head, error)
                      : fail(error, "out of memory");
    free(head);
    if (found) {
        describe(source, text);
        rewind_rows(text);
    }
    return found;
}
