#include "sw/host/reader/stated.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "sw/host/reader/names.h"

enum key {
    KEY_OTHER,
    KEY_INTERVAL,
    KEY_RATE,
    KEY_TIME_UNIT,
    KEY_RATE_UNIT,
    KEY_START,
    KEY_CLOCK,
};

static const char *const spellings[] = {
    [KEY_INTERVAL] = "interval sampleinterval samplinginterval timeinterval xinterval increment "
                     "xincrement timeincrement xinc xincr tinc deltax deltat deltatime dt dx "
                     "timestep sampleperiod samplingperiod sampletime samplingtime timepersample "
                     "hresolution xresolution horizontalresolution timeresolution "
                     "signalresolution horizinterval abtastintervall wfincrement",
    [KEY_RATE] = "rate samplerate samplingrate samplefrequency samplingfrequency samplefreq "
                 "samplingfreq scanrate datarate acquisitionrate samplespersecond fs srate "
                 "abtastrate abtastfrequenz",
    [KEY_TIME_UNIT] = "horizontalunit horizontalunits hunit xunit xunits xunitlabel timeunit "
                      "timeunits timebaseunit timebaseunits timeaxisunit xaxisunit xaxisunits "
                      "timestampunit unitoftime intervalunit sampleintervalunit zeiteinheit",
    [KEY_RATE_UNIT] = "rateunit rateunits samplerateunit samplerateunits samplingrateunit",
    [KEY_START] = "x0 t0 start xorigin",
    [KEY_CLOCK] = "time starttime",
};

struct stated stated_nothing(void) {
    return (struct stated){.start = NAN, .clock = NAN};
}

/* `unit` gets the one that the key ends with, as in "Interval (us)" or "sample_rate_hz". */
static enum key key_of(const char *name, struct name *unit) {
    struct name letters = name_letters(name), bare = letters;
    *unit = name_unit(name);
    size_t length = strlen(letters.text), unit_length = strlen(name_letters(unit->text).text);
    if (unit_length < length && !strpbrk(name, "([")) {
        bare.text[length - unit_length] = '\0';
    }
    for (enum key key = KEY_INTERVAL; key <= KEY_CLOCK; key++) {
        if (is_one_of(letters.text, spellings[key]) && !strpbrk(name, "([")) {
            unit->text[0] = '\0';
            return key;
        }
        if (is_one_of(bare.text, spellings[key])) {
            return key;
        }
    }
    return KEY_OTHER;
}

static void add_statement(struct stated *stated, struct statement statement) {
    struct statement *best = &stated->interval;
    if (best->line && fabsl(best->interval - statement.interval) >
                          best->doubt + statement.doubt + best->interval * 1e-6L) {
        stated->conflict = stated->conflict.line ? stated->conflict : statement;
        return;
    }
    /* A rate and an interval that agree vouch for each other's unit. */
    bool lacks_unit = statement.lacks_unit &&
                      (!best->line || (best->lacks_unit && best->is_rate == statement.is_rate));
    if (!best->line || statement.doubt < best->doubt) {
        *best = statement;
    }
    best->lacks_unit = lacks_unit;
}

static void note_unread(struct unread *unread, struct cell text, uint64_t line) {
    *unread = unread->line ? *unread : (struct unread){line, cell_name(text)};
}

/* "10,000" may be ten or ten thousand, and so may "10.000" above data with decimal commas. */
static bool may_be_grouped(const struct number *number, bool is_rate, long double unit,
                           char decimal_mark) {
    if (number->decimals != 3 || number->place != -3) {
        return false;
    }
    return number->mark == ',' ? is_rate || (decimal_mark == '.' && number->value >= 1)
                               : is_rate && unit == 1 && decimal_mark == ',' && number->value >= 1;
}

/* The unit is the value's own, or else `unit`. */
static bool take_interval(struct stated *stated, enum key key, struct cell value, struct name unit,
                          struct setting_place place) {
    const char *colon = memrchr(value.text, ':', value.length); /* as in "CH1:0.001" */
    const char *end = value.text + value.length, *start = colon ? colon + 1 : value.text;
    value = cell_trimmed(start, (size_t)(end - start));
    if (value.length > 2 && *value.text == '(' && value.text[value.length - 1] == ')') {
        value = cell_trimmed(value.text + 1, value.length - 2);
    }
    struct number number;
    size_t length = number_at_start(value, &number);
    if (length == 0 || !(number.value > 0)) {
        return false;
    }
    bool has_more_digits = length + 1 < value.length && strchr(".,", value.text[length]) &&
                           isdigit((unsigned char)value.text[length + 1]);
    if (length < value.length) {
        unit = cell_name(cell_trimmed(value.text + length, value.length - length));
        unit = strchr("([", *unit.text) ? name_unit(unit.text) : unit;
        unit.text[strcspn(unit.text, " .,")] = '\0';
    }
    long double hertz = unit_hertz(unit.text);
    long double unit_size = *unit.text ? unit_seconds(unit.text) + hertz : 1;
    bool is_rate = *unit.text ? hertz > 0 : key == KEY_RATE;
    if (unit_size == 0 || has_more_digits ||
        may_be_grouped(&number, is_rate, unit_size, place.decimal_mark)) {
        bool has_own_unit = length < value.length || unit_size > 0;
        note_unread(&stated->unread_value,
                    has_own_unit ? value : (struct cell){unit.text, strlen(unit.text)}, place.line);
        return true;
    }
    long double size = number.value * unit_size;
    long double interval = is_rate ? 1 / size : size;
    /* A number of few digits, such as 1e-3, is exact rather than rough. */
    long double share = number.digits > 2 ? ten_to_the(number.place) / 2 / number.value : 0;
    add_statement(stated,
                  (struct statement){place.line, interval, interval * share, is_rate, !*unit.text});
    return true;
}

static bool take_unit(struct stated *stated, enum key key, struct cell value, uint64_t line) {
    struct name text = cell_name(value),
                unit = strpbrk(text.text, "([") ? name_unit(text.text) : text;
    long double size = key == KEY_TIME_UNIT ? unit_seconds(unit.text) : unit_hertz(unit.text);
    if (size > 0) {
        *(key == KEY_TIME_UNIT ? &stated->time_unit : &stated->rate_unit) = size;
    } else if (value.length > 0 && !is_one_of(unit.text, TIME_WORDS)) {
        note_unread(&stated->unread_unit, value, line);
    }
    return size > 0;
}

static bool take_value(struct stated *stated, enum key key, struct cell value, struct name unit,
                       struct setting_place place) {
    struct number number;
    if (key == KEY_INTERVAL || key == KEY_RATE) {
        return take_interval(stated, key, value, unit, place);
    }
    if (key == KEY_TIME_UNIT || key == KEY_RATE_UNIT) {
        return take_unit(stated, key, value, place.line);
    }
    if (cell_number(value, &number) && number.is_clock == (key == KEY_CLOCK)) {
        *(number.is_clock ? &stated->clock : &stated->start) = number.value;
    }
    return true;
}

/* The delimiter cuts "100,000" and "2,5 us" in two. "100,100" is a value for each channel. */
static bool is_cut_at_comma(struct cell value, struct cell after) {
    size_t digits = strspn(value.text, "0123456789");
    return digits == value.length && digits > 0 && digits <= 3 && value.text[digits] == ',' &&
           after.text == value.text + digits + 1 && isdigit((unsigned char)*after.text) &&
           (after.length != digits || memcmp(after.text, value.text, digits) != 0);
}

static struct name unit_in(struct cell cell) {
    struct name text = cell_name(cell);
    return *text.text == '(' || *text.text == '[' ? name_unit(text.text) : text;
}

static bool is_unit_of_sampling(const char *text) {
    return unit_seconds(text) > 0 || unit_hertz(text) > 0;
}

static bool looks_like_unit(const char *text) {
    return strcasestr(text, "/s") || strcasestr(text, "hz") || strcasestr(text, "sps") ||
           is_one_of(text, "k m u \u00b5 n");
}

/* As take_value(), for a value that ends `column`: the next cell may hold the rest of it. */
static bool take_with_next(struct stated *stated, enum key key, struct cell value,
                           struct name *unit, const struct cells *cells, size_t column,
                           struct setting_place place) {
    struct number number;
    struct cell after = cell_at(cells, column + 1);
    bool is_sample = place.is_beside_data && after.length > 0 && place.is_data[column + 1];
    if (key > KEY_RATE || after.length == 0 || is_sample || !number_at_start(value, &number)) {
        return take_value(stated, key, value, *unit, place);
    }
    if (is_cut_at_comma(value, after)) {
        struct cell whole = {value.text, value.length + 1 + after.length};
        note_unread(&stated->unread_value, whole, place.line);
        return true;
    }
    struct name text = unit_in(after);
    bool is_number = number_at_start(after, &number) > 0, is_last = column + 2 == cells->count;
    if (is_unit_of_sampling(text.text) ||
        (!is_number && !*unit->text && is_last && looks_like_unit(text.text))) {
        *unit = text;
    } else if (!is_number && is_last) {
        note_unread(&stated->unread_unit, after, place.line);
    }
    return take_value(stated, key, value, *unit, place);
}

static void take_neighbours(struct stated *stated, enum key key, struct name unit,
                            const struct cells *cells, size_t column, const struct cells *below,
                            struct setting_place place) {
    const bool *has_own_value = place.is_beside_data ? NULL : place.is_data;
    uint64_t unread_before = stated->unread_value.line;
    if (!take_with_next(stated, key, cell_at(cells, column + 1), &unit, cells, column + 1, place)) {
        if (below && !(has_own_value && has_own_value[column])) {
            struct name after = unit_in(cell_at(below, column + 1));
            place.line++;
            take_value(stated, key, cell_at(below, column),
                       !*unit.text && is_unit_of_sampling(after.text) ? after : unit, place);
        }
        return;
    }
    bool is_read = key <= KEY_RATE && stated->unread_value.line == unread_before;
    for (size_t next = column + 2; has_own_value && is_read && next < cells->count; next++) {
        if (has_own_value[column + 1] && has_own_value[next]) {
            take_value(stated, key, cells->cell[next], unit, place);
        }
    }
}

/* Up to a colon, an equals sign, or the space before a number. */
static size_t key_length(struct cell cell) {
    size_t length = 0;
    for (const char *at = cell.text; length < cell.length && !strchr(":=", *at); length++, at++) {
        if (*at == ' ' && isdigit((unsigned char)at[1])) {
            break;
        }
    }
    return length;
}

void stated_take(struct stated *stated, const struct cells *cells, const struct cells *below,
                 struct setting_place place) {
    for (size_t column = 0; column < cells->count; column++) {
        struct cell cell = cells->cell[column];
        size_t length = key_length(cell);
        struct name unit;
        enum key key = key_of(cell_name(cell_trimmed(cell.text, length)).text, &unit);
        if (key == KEY_OTHER) {
            continue;
        }
        if (length + 1 < cell.length) {
            struct cell value = cell_trimmed(cell.text + length + 1, cell.length - length - 1);
            take_with_next(stated, key, value, &unit, cells, column, place);
        } else {
            take_neighbours(stated, key, unit, cells, column, below, place);
        }
    }
}

struct statement stated_interval(const struct stated *stated) {
    struct statement statement = stated->interval;
    long double unit = statement.is_rate ? stated->rate_unit : stated->time_unit;
    if (statement.lacks_unit && unit > 0) {
        long double factor = statement.is_rate ? 1 / unit : unit;
        statement.interval *= factor;
        statement.doubt *= factor;
        statement.lacks_unit = false;
    }
    return statement;
}
