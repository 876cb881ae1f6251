/* Finds the names and units of a block's columns. */
#include <string.h>

#include "sw/host/reader/layout.h"
#include "sw/host/reader/names.h"

static struct name name_at(const struct cells *cells, size_t column) {
    struct cell cell = cell_at(cells, column);
    size_t marks = 0;
    while (column == 0 && marks + 1 < cell.length && strchr("#%;/", cell.text[marks])) {
        marks++;
    }
    return cell_name(cell_trimmed(cell.text + marks, cell.length - marks));
}

/* Something above every column, but perhaps the first. Channels may be named 1, 2 and so on. */
static bool can_be_header(const struct block *block, const struct cells *cells) {
    /* Above a single column, a setting such as "dt = 1 ms" would pass for a name. */
    if (block->first_column == block->last_column &&
        strpbrk(name_at(cells, block->first_column).text, ":=")) {
        return false;
    }
    long double previous = -1;
    for (size_t i = block->first_column; i <= block->last_column; i++) {
        struct number number;
        struct cell cell = cell_at(cells, i);
        if (!block->is_data[i] ||
            (cell.length == 0 && i == block->first_column && i < block->last_column)) {
            continue;
        }
        if (cell_number(cell, &number)) {
            if (!could_name_channel(&number) || number.value <= previous) {
                return false;
            }
            previous = number.value;
        } else if (cell.length == 0 || (number_at_start(cell, &number) && number.mark)) {
            return false;
        }
    }
    return true;
}

/* Every cell a unit, or else the time's; then the others may be any unit or none. */
static bool is_unit_row(const struct block *block, const struct cells *cells, bool strictly) {
    size_t units = 0, others = 0;
    for (size_t i = block->first_column; i <= block->last_column; i++) {
        struct name name = name_at(cells, i);
        if (block->is_data[i] && *name.text) {
            *(is_bare_unit(name.text) ? &units : &others) += 1;
        }
    }
    bool starts_with_unit = is_bare_unit(name_at(cells, block->first_column).text);
    return units > 0 && (others == 0 || (!strictly && starts_with_unit));
}

static void take_names(struct block *block, const struct cells *cells) {
    block->named_columns = cells->count;
    for (size_t i = 0; i < cells->count; i++) {
        block->column[i].name = name_at(cells, i);
        block->column[i].unit = name_unit(block->column[i].name.text);
    }
}

static void take_units(struct block *block, const struct cells *cells) {
    for (size_t i = 0; i < cells->count; i++) {
        struct name text = name_at(cells, i);
        if (*text.text) {
            block->column[i].unit = strpbrk(text.text, "([") ? name_unit(text.text) : text;
        }
    }
}

/* Names from a setting such as "Source,CH1,CH2", for the columns to its right. */
static void take_named_sources(struct block *block, const struct head *head) {
    for (size_t row = 0; row < head->count && row < block->first_row + 32; row++) {
        struct cells cells;
        head_split(head, row, &cells);
        for (size_t i = 0; i + 1 < cells.count; i++) {
            if (!is_one_of(name_letters(name_at(&cells, i).text).text, "source tracename")) {
                continue;
            }
            if (block->is_data[i + 1]) {
                for (i++; i < cells.count; i++) {
                    block->column[i].name = name_at(&cells, i);
                }
                return;
            }
            /* Beside the data, it names the last column of the next group. */
            size_t last = i + 1;
            while (last < block->last_column &&
                   (!block->is_data[last] || block->is_data[last + 1])) {
                last++;
            }
            block->column[last].name = name_at(&cells, i + 1);
        }
    }
}

/* With commas both between and within numbers, there are more columns than names. */
static bool check_count(const struct block *block, const struct head *head, size_t row,
                        struct error *error) {
    struct cells cells;
    head_split(head, row, &cells);
    struct row_shape shape = block_shape(block, &cells);
    bool is_short = shape.numbers == 0 && shape.texts > 1 && cells.count <= block->last_column;
    return !is_short || head->delimiter != ',' || strchr(head->line[block->first_row].text, '.') ||
           fail(error,
                "line %" PRIu64 " names %zu columns, but the rows below have %zu: are commas both "
                "the delimiter and the decimal mark?",
                head->line[row].number, cells.count, block->last_column + 1);
}

/* Passes over rules such as "-----" and remarks that cannot be a header. */
static size_t nearest_header_row(const struct block *block, const struct head *head) {
    for (size_t row = block->first_row; row > 0 && row + 3 > block->first_row; row--) {
        struct cells cells;
        const char *text = head->line[row - 1].text;
        head_split(head, row - 1, &cells);
        bool is_rule = text[strspn(text, "-=_+:|,; \t")] == '\0';
        bool is_remark = block->last_column > 0 &&
                         (cells.count == 1 || (*text == '#' && cells.count <= block->last_column &&
                                               head->delimiter != ' '));
        if (!is_rule && !is_remark) {
            return row;
        }
    }
    return 0;
}

bool block_read_header(struct block *block, const struct head *head, struct error *error) {
    size_t rows = nearest_header_row(block, head);
    struct cells nearest, upper = {0};
    if (rows == 0) {
        take_named_sources(block, head);
        return true;
    }
    head_split(head, rows - 1, &nearest);
    if (rows > 1) {
        head_split(head, rows - 2, &upper);
    }
    struct name upper_word = name_first_word(name_at(&upper, block->first_column).text);
    bool strictly = !is_one_of(upper_word.text, "x t time");
    if (can_be_header(block, &upper) && is_unit_row(block, &nearest, strictly)) {
        take_names(block, &upper);
        take_units(block, &nearest);
        return true;
    }
    /* Split at spaces, names of several words no longer line up with their columns. */
    bool lines_up = head->delimiter != ' ' || nearest.count == block->last_column + 1;
    bool has_header = can_be_header(block, &nearest) && lines_up;
    if (has_header) {
        take_names(block, &nearest);
    }
    if (!has_header || is_unit_row(block, &nearest, false)) {
        take_named_sources(block, head);
    }
    return has_header || !lines_up || check_count(block, head, rows - 1, error);
}
