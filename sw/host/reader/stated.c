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
                      "timeunits",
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
    } else if (!best->line || statement.doubt < best->doubt) {
        *best = statement;
    }
}

/* The unit is the value's own, or else `unit`. */
static bool take_interval(struct stated *stated, enum key key, struct cell value, struct name unit,
                          uint64_t line) {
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
    if (length < value.length) {
        unit = cell_name(cell_trimmed(value.text + length, value.length - length));
        unit = strchr("([", *unit.text) ? name_unit(unit.text) : unit;
        unit.text[strcspn(unit.text, " .,")] = '\0';
    }
    long double seconds = unit_seconds(unit.text), hertz = unit_hertz(unit.text);
    bool is_rate = *unit.text ? hertz > 0 : key == KEY_RATE;
    /* A rate of "10,000" may be ten or ten thousand. */
    bool is_grouped = is_rate && number.mark == ',' && number.decimals == 3 && number.place == -3;
    if ((*unit.text && seconds == 0 && hertz == 0) || is_grouped) {
        return true;
    }
    long double size = number.value * (*unit.text ? seconds + hertz : 1);
    long double interval = is_rate ? 1 / size : size;
    /* A number of few digits, such as 1e-3, is exact rather than rough. */
    long double share = number.digits > 2 ? ten_to_the(number.place) / 2 / number.value : 0;
    add_statement(stated, (struct statement){line, interval, interval * share, is_rate});
    return true;
}

static bool take_value(struct stated *stated, enum key key, struct cell value, struct name unit,
                       uint64_t line) {
    struct number number;
    if (key == KEY_INTERVAL || key == KEY_RATE) {
        return take_interval(stated, key, value, unit, line);
    }
    if (key == KEY_TIME_UNIT) {
        stated->time_unit = unit_seconds(cell_name(value).text);
    } else if (cell_number(value, &number) && number.is_clock == (key == KEY_CLOCK)) {
        *(number.is_clock ? &stated->clock : &stated->start) = number.value;
    }
    return true;
}

static void take_neighbours(struct stated *stated, enum key key, struct name unit,
                            const struct cells *cells, size_t column, const struct cells *below,
                            const bool *is_data, uint64_t line) {
    struct name after = cell_name(cell_at(cells, column + 2));
    if (unit_seconds(after.text) > 0 || unit_hertz(after.text) > 0) {
        unit = after;
    }
    if (!take_value(stated, key, cell_at(cells, column + 1), unit, line)) {
        if (below && !(is_data && is_data[column])) {
            take_value(stated, key, cell_at(below, column), unit, line + 1);
        }
        return;
    }
    for (size_t next = column + 2; is_data && key <= KEY_RATE && next < cells->count; next++) {
        if (is_data[column + 1] && is_data[next]) {
            take_value(stated, key, cells->cell[next], unit, line);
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
                 const bool *is_data, uint64_t line) {
    for (size_t column = 0; column < cells->count; column++) {
        struct cell cell = cells->cell[column];
        size_t length = key_length(cell);
        struct name unit;
        enum key key = key_of(cell_name(cell_trimmed(cell.text, length)).text, &unit);
        if (key == KEY_OTHER) {
            continue;
        }
        if (length + 1 < cell.length) {
            take_value(stated, key, cell_trimmed(cell.text + length + 1, cell.length - length - 1),
                       unit, line);
        } else {
            take_neighbours(stated, key, unit, cells, column, below, is_data, line);
        }
    }
}
