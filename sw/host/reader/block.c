/* Finds the block of numbers in a text file. */
#include <string.h>

#include "sw/host/reader/layout.h"

/* Which columns of a line hold numbers. */
struct pattern {
    uint64_t bits[MAX_COLUMNS / 64];
    bool is_labelled;
};

/* A date is no label. */
static bool is_labelled(const struct cells *cells) {
    struct number number;
    for (size_t i = 0; i < cells->count && !cell_number(cells->cell[i], &number); i++) {
        if (cells->cell[i].length && !number_at_start(cells->cell[i], &number)) {
            return true;
        }
    }
    return false;
}

static struct pattern pattern_of(const struct cells *cells) {
    struct pattern pattern = {.is_labelled = is_labelled(cells)};
    struct number number;
    for (size_t i = 0; i < cells->count; i++) {
        pattern.bits[i / 64] |= (uint64_t)cell_number(cells->cell[i], &number) << i % 64;
    }
    return pattern;
}

bool could_name_channel(const struct number *number) {
    return !number->mark && number->place == 0 && number->value >= 0 && number->value <= 16;
}

struct row_shape block_shape(const struct block *block, const struct cells *cells) {
    struct row_shape shape = {.is_labelled = is_labelled(cells)};
    for (size_t i = block->first_column; i <= block->last_column; i++) {
        struct number number;
        struct cell cell = cell_at(cells, i);
        if (block->is_data[i]) {
            bool is_number = cell_number(cell, &number);
            *(is_number ? &shape.numbers : cell.length ? &shape.texts : &shape.blanks) += 1;
            shape.has_measurement |=
                is_number && (!could_name_channel(&number) || number.value == 0);
            shape.starts_with_number |= is_number && i == block->first_column;
        }
    }
    return shape;
}

bool block_is_text(const struct block *block, const struct cells *cells) {
    if (!is_labelled(cells)) {
        return false;
    }
    struct row_shape shape = block_shape(block, cells);
    return !block->rows_have_labels || shape.numbers == 0;
}

/* Settings make patterns too, so a labelled line counts for little. So does one with a single
 * number, which may be a time whose samples are missing. */
static size_t weight_of(const struct pattern *pattern) {
    size_t numbers = 0;
    for (size_t i = 0; i < MAX_COLUMNS / 64; i++) {
        numbers += (size_t)__builtin_popcountll(pattern->bits[i]);
    }
    return numbers == 0 ? 0 : (size_t)(numbers > 1 ? 4 : 1) * (pattern->is_labelled ? 1 : 32);
}

/* The columns of the commonest pattern. */
static bool find_columns(struct block *block, const struct head *head, struct error *error) {
    struct pattern patterns[HEAD_MAX_LINES];
    const struct pattern *best = NULL;
    size_t weights[HEAD_MAX_LINES] = {0}, best_weight = 1;
    for (size_t row = 0; row < head->count; row++) {
        struct cells cells;
        head_split(head, row, &cells);
        if (cells.too_many) {
            return fail(error, "line %" PRIu64 " has more than the limit of %d columns",
                        head->line[row].number, MAX_COLUMNS);
        }
        patterns[row] = pattern_of(&cells);
        size_t first = 0;
        while (memcmp(patterns[first].bits, patterns[row].bits, sizeof patterns->bits) != 0) {
            first++;
        }
        weights[first] += weight_of(&patterns[row]);
        if (weights[first] >= best_weight && weight_of(&patterns[row]) > 0) {
            best_weight = weights[first];
            best = &patterns[row];
        }
    }
    if (!best) {
        const struct head_line *last = &head->line[head->count - 1];
        return fail(error,
                    "no samples: there are no rows of numbers up to line %" PRIu64 ", '%.40s'",
                    last->number, cell_name(cell_trimmed(last->text, strlen(last->text))).text);
    }
    for (size_t i = MAX_COLUMNS; i-- > 0;) {
        block->is_data[i] = best->bits[i / 64] >> i % 64 & 1;
        block->first_column = block->is_data[i] ? i : block->first_column;
        block->last_column = block->is_data[i] && !block->last_column ? i : block->last_column;
    }
    /* Settings may stand to the left of the data, if there is room for a name and a value. */
    block->rows_have_labels = block->first_column >= 2;
    bool all_labelled = true;
    for (size_t row = 0; row < head->count; row++) {
        all_labelled &= patterns[row].is_labelled ||
                        memcmp(patterns[row].bits, best->bits, sizeof best->bits) != 0;
    }
    block->rows_have_labels |= all_labelled;
    return true;
}

static struct row_shape shape_at(const struct block *block, const struct head *head, size_t row) {
    struct cells cells;
    head_split(head, row, &cells);
    return block_shape(block, &cells);
}

static bool is_full_row(const struct block *block, struct row_shape shape) {
    return shape.texts + shape.blanks == 0 && (!shape.is_labelled || block->rows_have_labels);
}

static bool is_header_row(struct row_shape shape) {
    return shape.numbers == 0 && shape.blanks <= 1 && shape.texts > shape.blanks;
}

/* A data frame without names is saved under "0,1,2". */
static bool is_column_numbers(const struct head *head) {
    const char *text = head->line[0].text;
    return head->count > 1 && strchr(head->line[1].text, '.') && strlen(text) >= 5 &&
           strncmp(text, "0,1,2,3,4,5,6,7,8,9", strlen(text)) == 0;
}

/* A line or two of bare numbers may be settings, if the first header comes only after them. */
static size_t skip_numeric_settings(const struct block *block, const struct head *head,
                                    size_t row) {
    if (row > 0 && is_header_row(shape_at(block, head, row - 1))) {
        return row;
    }
    for (size_t next = row + 1; next < row + 4 && next + 1 < head->count; next++) {
        if (is_header_row(shape_at(block, head, next)) &&
            is_full_row(block, shape_at(block, head, next + 1))) {
            return next + 1;
        }
    }
    return row;
}

/* Damaged rows at the top belong to the data, so that they are reported rather than passed over. */
static size_t include_damaged_rows(const struct block *block, const struct head *head, size_t row) {
    for (; row > 0; row--) {
        struct row_shape shape = shape_at(block, head, row - 1);
        bool under_header = row > 1 && is_header_row(shape_at(block, head, row - 2));
        bool is_damaged = shape.is_labelled
                              ? under_header && shape.has_measurement && shape.texts == 1 &&
                                    !shape.starts_with_number
                              : shape.starts_with_number || (shape.numbers > 0 && under_header);
        if (!is_damaged) {
            break;
        }
    }
    return row;
}

bool block_find(struct block *block, const struct head *head, struct error *error) {
    if (!find_columns(block, head, error)) {
        return false;
    }
    size_t row = 0;
    while (!is_full_row(block, shape_at(block, head, row))) {
        row++;
    }
    block->first_row =
        is_column_numbers(head)
            ? 1
            : include_damaged_rows(block, head, skip_numeric_settings(block, head, row));
    return true;
}
