#include "sw/host/reader/cells.h"

#include <math.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "sw/host/count.h"

enum {
    MAX_MANTISSA_DIGITS = 19,
    MAX_EXPONENT = 9999
};

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static bool starts_with(const char *text, const char *end, const char *start) {
    return (size_t)(end - text) >= strlen(start) && memcmp(text, start, strlen(start)) == 0;
}

struct cell cell_trimmed(const char *text, size_t length) {
    static const char *const blanks[] = {" ", "\t", "\u00a0", "\u200b", "\u202f", "\ufeff"};
    const char *end = text + length;
    for (size_t i = 0; i < COUNT(blanks) && text < end;) {
        size_t size = strlen(blanks[i]);
        if ((signed char)*text > ' ' && (signed char)end[-1] > ' ') {
            break;
        }
        if (starts_with(text, end, blanks[i])) {
            text += size;
            i = 0;
        } else if ((size_t)(end - text) >= size && memcmp(end - size, blanks[i], size) == 0) {
            end -= size;
            i = 0;
        } else {
            i++;
        }
    }
    return (struct cell){text, (size_t)(end - text)};
}

/* NULL unless `text` starts a quoted cell. */
static const char *closing_quote(const char *text, char delimiter) {
    const char *quote = *text == '"' ? strchr(text + 1, '"') : NULL;
    while (quote && quote[1] == '"') {
        quote = strchr(quote + 2, '"');
    }
    if (!quote || delimiter == ' ') {
        return quote;
    }
    char after = quote[1 + strspn(quote + 1, delimiter == '\t' ? " " : " \t")];
    return after == delimiter || after == '\0' ? quote : NULL;
}

/* A unit in brackets stays with what it follows. */
static const char *end_of_word(const char *text) {
    const char *end = text + strcspn(text, " \t");
    const char *next = end + strspn(end, " \t");
    return *next == '(' || *next == '[' ? next + strcspn(next, " \t") : end;
}

void cells_split(struct cells *cells, const char *line, char delimiter) {
    cells->count = 0;
    cells->too_many = false;
    if (delimiter == ' ' && (*line == '#' || *line == '%') && line[1] == ' ') {
        line++;
    }
    for (size_t column = 0; *line; column++) {
        while (*line == ' ' || (*line == '\t' && delimiter != '\t')) {
            line++;
        }
        const char *quote = *line == '"' ? closing_quote(line, delimiter) : NULL;
        const char *from = quote ? quote : line;
        const char *end = delimiter == ' ' ? end_of_word(from) : strchrnul(from, delimiter);
        struct cell cell = quote ? cell_trimmed(line + 1, (size_t)(quote - line - 1))
                                 : cell_trimmed(line, (size_t)(end - line));
        if (column < MAX_COLUMNS) {
            cells->cell[column] = cell;
            cells->count = cell.length ? column + 1 : cells->count;
        } else if (cell.length) {
            cells->too_many = true;
            return;
        }
        line = *end ? end + 1 : end;
    }
}

struct cell cell_at(const struct cells *cells, size_t column) {
    return column < cells->count ? cells->cell[column] : (struct cell){"", 0};
}

/* 0 if `bytes` does not start with a valid sequence of more than one byte. */
static size_t utf8_length(const unsigned char *bytes, size_t left) {
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4 || length > left) {
        return 0;
    }
    uint32_t code = bytes[0] & 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    static const uint32_t lowest[] = {0, 0, 0xa0, 0x800, 0x10000};
    bool is_surrogate = code >= 0xd800 && code < 0xe000;
    return code >= lowest[length] && code <= 0x10ffff && !is_surrogate ? length : 0;
}

/* The ASCII form of a full-width sign, as CJK headings have around a unit; or 0. */
static char narrow_form(const unsigned char *bytes, size_t length) {
    bool is_wide = length == 3 && bytes[0] == 0xef && bytes[1] == 0xbc && bytes[2] > 0x80;
    return (char)(is_wide ? bytes[2] - 0x80 + ' ' : 0);
}

struct name cell_name(struct cell cell) {
    struct name name = {0};
    const unsigned char *bytes = (const unsigned char *)cell.text;
    for (size_t used = 0, i = 0; i < cell.length && used + 4 < sizeof name.text; i++) {
        size_t length = utf8_length(bytes + i, cell.length - i);
        if (narrow_form(bytes + i, length)) {
            name.text[used++] = narrow_form(bytes + i, length);
            i += length - 1;
        } else if (length) {
            memcpy(name.text + used, bytes + i, length);
            used += length;
            i += length - 1;
        } else if (bytes[i] >= 0xa0) {
            name.text[used++] = (char)(0xc0 | bytes[i] >> 6);
            name.text[used++] = (char)(0x80 | (bytes[i] & 0x3f));
        } else {
            name.text[used++] = (char)(bytes[i] < ' ' || bytes[i] >= 0x7f ? '?' : bytes[i]);
            i += bytes[i] == '"' && i + 1 < cell.length && bytes[i + 1] == '"';
        }
    }
    return name;
}

long double ten_to_the(int exponent) {
    enum {
        REACH = 40
    };
    static long double powers[2 * REACH + 1];
    if (exponent < -REACH || exponent > REACH) {
        return powl(10, exponent);
    }
    long double *power = &powers[exponent + REACH];
    if (*power == 0) {
        *power = powl(10, exponent);
    }
    return *power;
}

static const char *skip_sign(const char *text, const char *end, bool *negative) {
    static const char minus[] = "\u2212";
    *negative = text < end && *text == '-';
    if (text < end && (*negative || *text == '+')) {
        return text + 1;
    }
    *negative = text < end && *text == *minus && starts_with(text, end, minus);
    return *negative ? text + strlen(minus) : text;
}

/* Returns `text` itself if no exponent starts there. */
static const char *parse_exponent(const char *text, const char *end, int *exponent) {
    if (text == end || ((*text | 0x20) != 'e' && *text != 'D')) {
        return text;
    }
    bool negative;
    const char *first = skip_sign(text + 1, end, &negative), *next = first;
    for (; next < end && is_digit(*next); next++) {
        *exponent = *exponent < MAX_EXPONENT ? *exponent * 10 + *next - '0' : *exponent;
    }
    *exponent = negative ? -*exponent : *exponent;
    return next > first ? next : text;
}

/* Not strtod(), which knows one decimal mark, does not tell the precision, and is slower. */
size_t number_at_start(struct cell cell, struct number *number) {
    const char *end = cell.text + cell.length;
    bool negative;
    const char *first = skip_sign(cell.text, end, &negative), *next = first;
    uint64_t mantissa = 0;
    int place = 0, digits = 0, decimals = 0, exponent = 0;
    char mark = 0;
    for (; next < end; next++) {
        if (is_digit(*next)) {
            bool fits = digits < MAX_MANTISSA_DIGITS;
            mantissa = fits ? mantissa * 10 + (uint64_t)(*next - '0') : mantissa;
            digits += fits && mantissa;
            decimals += mark != 0;
            place += !fits - (mark != 0);
        } else if (!mark &&
                   (*next == '.' || (*next == ',' && next + 1 < end && is_digit(next[1])))) {
            mark = *next;
        } else {
            break;
        }
    }
    if (next - first == (mark != 0)) {
        return 0;
    }
    bool padded = decimals > 1 && next[-1] == '0';
    next = parse_exponent(next, end, &exponent);
    place += exponent;
    long double size = mantissa == 0 ? 0
                       : place < 0   ? mantissa / ten_to_the(-place)
                                     : mantissa * ten_to_the(place);
    size = size < LARGEST_SAMPLE ? size : NAN;
    *number =
        (struct number){negative ? -size : size, place, digits, decimals, mark, 0, padded, false};
    return (size_t)(next - cell.text);
}

static bool is_not_finite(struct cell cell) {
    static const char *const words[] = {"nan", "inf", "infinity", "\u221e", "#n/a", "na", "null"};
    bool negative;
    const char *end = cell.text + cell.length, *text = skip_sign(cell.text, end, &negative);
    for (size_t i = 0; i < COUNT(words); i++) {
        if ((size_t)(end - text) == strlen(words[i]) &&
            strncasecmp(text, words[i], strlen(words[i])) == 0) {
            return true;
        }
    }
    return false;
}

static bool holds_only(const char *text, const char *end, const char *allowed) {
    while (text < end && strchr(allowed, *text)) {
        text++;
    }
    return text == end;
}

/* The date and the zone are passed over: only steps of time matter. */
static bool parse_clock(struct cell cell, struct number *number) {
    const char *end = cell.text + cell.length, *colon = memchr(cell.text, ':', cell.length);
    if (!colon || !is_digit(*cell.text) || end - colon < 6 || colon[3] != ':' ||
        !is_digit(colon[-1]) || !is_digit(colon[1]) || !is_digit(colon[2]) || !is_digit(colon[4])) {
        return false;
    }
    int hours = colon[-1] - '0';
    hours += colon - cell.text > 1 && is_digit(colon[-2]) ? 10 * (colon[-2] - '0') : 0;
    int minutes = 10 * (colon[1] - '0') + colon[2] - '0';
    const char *rest = colon + 4;
    rest += number_at_start((struct cell){rest, (size_t)(end - rest)}, number);
    number->value += 60 * (60 * hours + minutes);
    number->digits = MAX_MANTISSA_DIGITS;
    number->is_clock = true;
    number->unit = 's';
    for (const char *date = cell.text; date < colon; date++) {
        if (strchr(",;|\t", *date)) {
            return false;
        }
    }
    return holds_only(rest, end, " +-:0123456789AMPampZUTC");
}

static bool apply_unit(struct cell unit, struct number *number) {
    static const struct {
        const char *prefix;
        int exponent;
    } prefixes[] = {{"", 0}, {"m", -3}, {"u", -6}, {"\u00b5", -6}, {"\u03bc", -6}, {"n", -9}};
    if (unit.length >= 3 && memcmp(unit.text + unit.length - 3, "sec", 3) == 0) {
        unit.length -= 2;
    }
    for (size_t i = 0; i < COUNT(prefixes); i++) {
        if (unit.length == strlen(prefixes[i].prefix) + 1 &&
            memcmp(unit.text, prefixes[i].prefix, unit.length - 1) == 0 &&
            strchr("sVm", unit.text[unit.length - 1])) {
            number->unit = unit.text[unit.length - 1];
            number->value *= ten_to_the(prefixes[i].exponent);
            number->place += prefixes[i].exponent;
            return true;
        }
    }
    return false;
}

bool cell_number(struct cell cell, struct number *number) {
    if (cell.length == 0) {
        return false;
    }
    size_t length = number_at_start(cell, number);
    if (length == cell.length ||
        (length > 0 &&
         apply_unit(cell_trimmed(cell.text + length, cell.length - length), number))) {
        return true;
    }
    *number = (struct number){.value = NAN};
    return is_not_finite(cell) || parse_clock(cell, number);
}
