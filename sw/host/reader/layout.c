/* Tells the time column from the channels. */
#include "sw/host/reader/layout.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sw/host/reader/names.h"

#define INDEX_WORDS "index idx sample samples sequence seq n no nr number row point scan"
#define SIGNAL_WORDS "sin cos sine cosine ch chan channel ai position pos ampl amplitude a b i q y"
#define SIGNAL_UNITS "a ma ua counts lsb"

/* How many rows above the data may say something about the time column. */
enum {
    HEADING_REACH = 4
};

/* The numbers that the head has of one column. */
struct preview {
    size_t rows;
    struct number number[HEAD_MAX_LINES];
};

static void preview_column(struct preview *preview, const struct head *head,
                           const struct block *block, size_t column) {
    preview->rows = 0;
    for (size_t row = block->first_row; row < head->count; row++) {
        struct cells cells;
        struct number *next = &preview->number[preview->rows];
        head_split(head, row, &cells);
        preview->rows += !block_is_text(block, &cells) &&
                         cell_number(cell_at(&cells, column), next) && !isnan(next->value);
    }
}

/* "1,234" or "1.234" among plain hundreds is a thousands separator, or else a decimal mark. */
static bool has_doubtful_marks(const struct preview *preview) {
    size_t grouped = 0, hundreds = 0;
    for (const struct number *number = preview->number; number < preview->number + preview->rows;
         number++) {
        long double size = fabsl(number->value);
        if (size >= 1000 || (number->mark && (number->place != -3 || size < 1))) {
            return false;
        }
        grouped += number->mark != 0;
        hundreds += !number->mark && size >= 100;
    }
    return grouped > 0 && hundreds > 0;
}

struct role {
    enum axis axis;
    bool is_named; /* as a time */
    long double unit;
    struct time_style style;
};

static struct role role_of(const struct channel *column, const struct preview *preview,
                           bool may_be_unnamed) {
    struct role role = {.unit = unit_seconds(column->unit.text)};
    struct name word = name_first_word(column->name.text);
    bool rises = time_style_of(preview->number, preview->rows, &role.style);
    bool is_whole = role.style.finest_place >= 0 ||
                    (preview->rows > 0 && preview->number->value == floorl(preview->number->value));
    bool counts = rises && is_whole && role.style.typical_step == 1;
    bool is_index = is_one_of(word.text, INDEX_WORDS) || is_one_of(column->unit.text, INDEX_WORDS);
    bool is_signal = is_one_of(word.text, SIGNAL_WORDS) || (*column->unit.text && role.unit == 0);

    /* A name may mislead, as "T (degC)", "s" or "CH_S" would: a doubtful one needs the shape too.
     */
    bool is_plausible =
        rises || (may_be_unnamed && !is_signal && strcmp(column->name.text, "s") != 0);
    /* An unknown unit, or the name "i", does not make a signal of what climbs in every row. */
    bool has_signal_unit = unit_volts(column->unit.text) > 0 || unit_of_travel(column->unit.text) ||
                           is_one_of(column->unit.text, SIGNAL_UNITS);
    if (rises && role.style.typical_step > 0 && !has_signal_unit) {
        is_signal =
            is_one_of(word.text, SIGNAL_WORDS) && !(counts && strcmp(column->name.text, "i") == 0);
    }
    role.is_named = is_one_of(word.text, TIME_WORDS) ? strlen(word.text) > 1 || is_plausible
                                                     : role.unit > 0 && is_plausible;
    if (role.unit == 0 && rises && (counts || (is_index && is_whole)) &&
        (is_index || role.is_named || (may_be_unnamed && !is_signal))) {
        role.axis = AXIS_INDEX;
    } else if (role.is_named || (may_be_unnamed && rises && !is_signal)) {
        role.axis = AXIS_TIME;
    }
    role.style.exact = role.axis == AXIS_INDEX;
    return role;
}

static bool is_copy(const struct preview *a, const struct preview *b) {
    size_t same = 0;
    while (same < a->rows && same < b->rows && a->number[same].value == b->number[same].value) {
        same++;
    }
    return same == a->rows && same > 1 && a->number[0].value != a->number[same - 1].value;
}

/* A named column that only some rows fill is still a channel, so the others keep their numbers. */
static void include_sparse_columns(struct block *block, const struct head *head) {
    for (size_t row = block->first_row; row < head->count; row++) {
        struct cells cells;
        struct number number;
        head_split(head, row, &cells);
        struct row_shape shape = block_shape(block, &cells);
        size_t end = shape.texts == 0 && !shape.is_labelled ? block->named_columns : 0;
        for (size_t i = block->first_column; i < end; i++) {
            bool follows_label = i > 0 && !cell_number(cell_at(&cells, i - 1), &number) &&
                                 cell_at(&cells, i - 1).length > 0;
            if (*block->column[i].name.text && !follows_label &&
                cell_number(cell_at(&cells, i), &number)) {
                block->is_data[i] = true;
                block->last_column = i > block->last_column ? i : block->last_column;
            }
        }
    }
}

static bool assign_columns(struct layout *layout, const struct head *head, struct preview *preview,
                           struct preview *axis, struct error *error) {
    struct block *block = &layout->block;
    bool axis_is_named = false;
    for (size_t i = block->first_column; i <= block->last_column; i++) {
        if (!block->is_data[i]) {
            continue;
        }
        preview_column(preview, head, block, i);
        if (preview->rows > 0 && preview->number->unit) {
            block->column[i].unit = cell_name((struct cell){&preview->number->unit, 1});
        }
        if (has_doubtful_marks(preview)) {
            return fail(error,
                        "line %" PRIu64 " on: column %zu seems to have thousands separators; save "
                        "it without them",
                        layout->first_line, i + 1);
        }
        bool may_be_unnamed =
            layout->channel_count == 0 && layout->axis != AXIS_TIME && i < block->last_column;
        struct role role = role_of(&block->column[i], preview, may_be_unnamed);
        if (role.axis == AXIS_INDEX && !role.is_named && layout->index_step == 0) {
            layout->index_column = i;
            layout->index_step = (double)role.style.typical_step;
        }
        /* Of several, a time beats an index, a named one an unnamed one, and a fine one a coarse
         * one. */
        bool is_better = layout->axis == AXIS_NONE ||
                         (role.axis == AXIS_TIME &&
                          (layout->axis == AXIS_INDEX || (role.is_named && !axis_is_named) ||
                           (layout->axis_style.typical_step == 0 && role.style.typical_step > 0)));
        if (role.axis != AXIS_NONE && is_better) {
            layout->axis = role.axis;
            layout->axis_column = i;
            layout->axis_unit = role.unit;
            layout->axis_style = role.style;
            axis_is_named = role.is_named;
            *axis = *preview;
        } else if (role.axis == AXIS_NONE && !is_copy(axis, preview)) {
            layout->channel_column[layout->channel_count++] = i;
        } else if (role.axis == AXIS_TIME && !is_copy(axis, preview) &&
                   strcmp(block->column[i].name.text,
                          block->column[layout->axis_column].name.text) == 0) {
            return fail(error,
                        "line %" PRIu64 " on: columns %zu and %zu hold different times, so "
                        "the channels were not sampled together",
                        layout->first_line, layout->axis_column + 1, i + 1);
        }
    }
    return layout->channel_count > 0 ||
           fail(error, "line %" PRIu64 " on: there is a time column, but no channel",
                layout->first_line);
}

/* "0.01m" might be minutes, unless the channels are written so too: then it is a bare prefix. */
static void resolve_bare_prefixes(struct layout *layout, const struct head *head) {
    struct cells cells;
    head_split(head, layout->block.first_row, &cells);
    for (size_t i = layout->block.first_column; i <= layout->block.last_column; i++) {
        struct number number;
        struct cell cell = cell_at(&cells, i);
        if (layout->block.is_data[i] && !(cell_number(cell, &number) && number.unit == 'm' &&
                                          number_at_start(cell, &number) + 1 == cell.length)) {
            return;
        }
    }
    layout->axis_unit = 1e-3L;
    for (size_t i = 0; i < layout->channel_count; i++) {
        layout->block.column[layout->channel_column[i]].unit = (struct name){"thousandths"};
    }
}

static size_t find_unread_times(const struct block *block, const struct head *head) {
    struct cells cells;
    head_split(head, block->first_row, &cells);
    for (size_t i = 0; i < cells.count; i++) {
        if (!block->is_data[i] && cells.cell[i].length > 0 &&
            is_one_of(name_first_word(block->column[i].name.text).text, TIME_WORDS)) {
            return i + 1;
        }
    }
    return 0;
}

/* For a time column whose header gave no unit: a line nearby that does not line up with it may. */
static long double find_unit_above(const struct layout *layout, const struct head *head) {
    size_t end = layout->block.first_row;
    for (size_t row = end; row > 0 && row + HEADING_REACH > end; row--) {
        struct cells cells;
        head_split(head, row - 1, &cells);
        bool is_first = layout->axis_column == layout->block.first_column;
        long double unit = time_heading_unit(cell_name(cell_at(&cells, layout->axis_column)).text);
        unit = unit == 0 && is_first ? time_heading_unit(head->line[row - 1].text) : unit;
        if (unit > 0 && block_shape(&layout->block, &cells).numbers == 0) {
            return unit;
        }
    }
    return 0;
}

/* The column's name, or else what stands between a heading such as "Time" and the data. */
static struct name find_unread_heading(const struct layout *layout, const struct head *head) {
    struct name name = layout->block.column[layout->axis_column].name, unread = {0};
    if (!time_heading_is_plain(name.text)) {
        return name;
    }
    size_t end = layout->block.first_row;
    for (size_t row = end; row > 0 && row + HEADING_REACH > end; row--) {
        struct cells cells;
        head_split(head, row - 1, &cells);
        struct name text = cell_name(cell_at(&cells, layout->axis_column));
        if (is_one_of(name_first_word(text.text).text, TIME_WORDS)) {
            return time_heading_is_plain(text.text) || *name.text ? unread : text;
        }
        unread = *text.text == '#' || time_heading_is_plain(text.text) ? unread : text;
    }
    return (struct name){0};
}

static char remark_delimiter(const char *text) {
    const char *comma = strchr(text, ',');
    bool is_decimal = comma && comma > text && isdigit((unsigned char)comma[-1]) && comma[1] != ' ';
    return (char)(strchr(text, '\t') ? '\t' : comma && !is_decimal ? ',' : ';');
}

/* Among whole numbers, a semicolon as the delimiter suggests decimal commas. */
static char find_decimal_mark(const struct block *block, const struct head *head) {
    for (size_t row = block->first_row; row < head->count; row++) {
        struct cells cells;
        struct number number;
        head_split(head, row, &cells);
        for (size_t i = 0; i < cells.count; i++) {
            if (block->is_data[i] && cell_number(cells.cell[i], &number) && number.mark) {
                return number.mark;
            }
        }
    }
    return head->delimiter == ';' ? ',' : '\0';
}

static void read_settings(struct layout *layout, const struct head *head) {
    enum {
        ROWS_BESIDE_DATA = 64
    };
    const struct block *block = &layout->block;
    char decimal_mark = find_decimal_mark(block, head);
    layout->stated = stated_nothing();
    for (size_t row = 0; row < head->count && row < block->first_row + ROWS_BESIDE_DATA; row++) {
        struct cells cells, below;
        head_split(head, row, &cells);
        if (row >= block->first_row && block_is_text(block, &cells)) {
            break;
        }
        /* A setting in a remark keeps its own punctuation, whatever the data's delimiter is. */
        if (cells.count == 1 || head->delimiter == ' ') {
            cells_split(&cells, head->line[row].text, remark_delimiter(head->line[row].text));
        }
        head_split(head, row + 1 < head->count ? row + 1 : row, &below);
        stated_take(&layout->stated, &cells, &below,
                    (struct setting_place){head->line[row].number, block->is_data,
                                           row >= block->first_row, decimal_mark});
    }
}

bool layout_find(struct layout *layout, const struct head *head, struct error *error) {
    memset(layout, 0, sizeof *layout);
    layout->delimiter = head->delimiter;
    if (!block_find(&layout->block, head, error) ||
        !block_read_header(&layout->block, head, error)) {
        return false;
    }
    layout->first_line = head->line[layout->block.first_row].number;
    include_sparse_columns(&layout->block, head);
    read_settings(layout, head);
    layout->unread_time_column = find_unread_times(&layout->block, head);
    struct preview *previews = calloc(2, sizeof *previews);
    bool assigned = previews ? assign_columns(layout, head, previews, previews + 1, error)
                             : fail(error, "out of memory");
    free(previews);
    if (layout->axis != AXIS_NONE && layout->axis_unit == 0) {
        layout->axis_unit = find_unit_above(layout, head);
        layout->axis = layout->axis_unit > 0 ? AXIS_TIME : layout->axis;
    }
    if (layout->axis == AXIS_TIME && layout->axis_unit == 0) {
        resolve_bare_prefixes(layout, head);
    }
    if (layout->axis == AXIS_TIME) {
        const struct name *name = &layout->block.column[layout->axis_column].name;
        layout->heading_has_factor = time_heading_has_factor(name->text);
        layout->unread_heading =
            layout->heading_has_factor ? *name : find_unread_heading(layout, head);
    }
    layout->index_step = layout->index_column == layout->axis_column ? 0 : layout->index_step;
    return assigned;
}
