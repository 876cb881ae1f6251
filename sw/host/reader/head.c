#include "sw/host/reader/head.h"

#include <string.h>

void head_split(const struct head *head, size_t index, struct cells *cells) {
    cells_split(cells, head->line[index].text, head->delimiter);
}

/* As "5;1" is, when "0,5;1,5" is split at commas. */
static bool is_badly_split(struct cell cell) {
    bool has_delimiter = false;
    for (size_t i = 0; i < cell.length; i++) {
        if (!strchr("0123456789.eE+-,;|\t ", cell.text[i])) {
            return false;
        }
        has_delimiter |= strchr(",;|\t ", cell.text[i]) != NULL;
    }
    return has_delimiter;
}

/* "-0,025" is one number rather than two. */
static bool is_one_decimal(const char *line) {
    struct number number;
    struct cell cell = cell_trimmed(line, strlen(line));
    if (!cell_number(cell, &number) || number.mark != ',' || number.is_clock) {
        return false;
    }
    const char *comma = strchr(cell.text, ',');
    bool zero_padded = cell.text[0] == '0' && cell.text[1] != ',';
    return strncmp(cell.text, "-0,", 3) == 0 ||
           (!zero_padded && comma[1] == '0' && number.decimals > 1);
}

static long score(const struct head *head, char delimiter) {
    long total = 0;
    for (size_t index = 0; index < head->count; index++) {
        struct cells cells;
        struct number number;
        if (delimiter == ',' && is_one_decimal(head->line[index].text)) {
            return 0;
        }
        cells_split(&cells, head->line[index].text, delimiter);
        for (size_t i = 0; i < cells.count; i++) {
            total += cell_number(cells.cell[i], &number) ? 1 : -is_badly_split(cells.cell[i]);
        }
    }
    return total;
}

static char choose_delimiter(const struct head *head) {
    char best = ',';
    long best_score = 0;
    for (const char *delimiter = "\t;|, "; *delimiter; delimiter++) {
        /* Spaces also find numbers within any text, so they must win clearly. */
        long points = score(head, *delimiter);
        if (points > (*delimiter == ' ' ? best_score * 3 / 2 : best_score)) {
            best = *delimiter;
            best_score = points;
        }
    }
    return best;
}

bool head_read(struct head *head, struct lines *lines, struct error *error) {
    char *free_space = head->storage;
    head->count = 0;
    while (head->count < HEAD_MAX_LINES &&
           free_space + MAX_LINE_BYTES < head->storage + sizeof head->storage) {
        const char *line;
        if (!lines_next(lines, &line, error)) {
            return false;
        }
        if (!line) {
            break;
        }
        if (line[strspn(line, " \t,;|\"")]) {
            head->line[head->count++] = (struct head_line){free_space, lines->number};
            free_space = stpcpy(free_space, line) + 1;
        }
    }
    head->delimiter = choose_delimiter(head);
    return head->count > 0 || fail(error, "the file is empty");
}
