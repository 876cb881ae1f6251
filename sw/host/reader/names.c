#include "sw/host/reader/names.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "sw/host/cli/quantity.h"
#include "sw/host/count.h"

struct spellings {
    const char *list;
    long double size;
};

bool is_one_of(const char *word, const char *list) {
    size_t wanted = strlen(word);
    for (size_t length; *list; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        if (length == wanted && strncasecmp(list, word, length) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_letter(char character) {
    return isalpha((unsigned char)character) || (unsigned char)character >= 0x80;
}

static bool starts_word(const char *name, const char *at) {
    return is_letter(*at) && (at == name || !is_letter(at[-1]) ||
                              (isupper((unsigned char)*at) && islower((unsigned char)at[-1]) &&
                               at - name > 1 && is_letter(at[-2])));
}

static struct name word_from(const char *name, const char *start) {
    const char *end = start + (*start != '\0');
    while (is_letter(*end) && !starts_word(name, end)) {
        end++;
    }
    return cell_name((struct cell){start, (size_t)(end - start)});
}

struct name name_first_word(const char *name) {
    const char *start = name;
    while (*start && !is_letter(*start)) {
        start++;
    }
    return word_from(name, start);
}

bool name_next_word(const char *name, const char **at, struct name *word) {
    while (**at && !starts_word(name, *at)) {
        ++*at;
    }
    if (!**at) {
        return false;
    }
    *word = word_from(name, *at);
    do {
        ++*at;
    } while (is_letter(**at) && !starts_word(name, *at));
    return true;
}

bool name_has_word(const char *name, const char *list) {
    struct name word;
    for (const char *at = name; name_next_word(name, &at, &word);) {
        if (is_one_of(word.text, list)) {
            return true;
        }
    }
    return false;
}

struct name name_letters(const char *name) {
    struct name letters = {0};
    for (size_t used = 0; *name && !strchr("([", *name) && used + 1 < sizeof letters.text; name++) {
        if (isalnum((unsigned char)*name)) {
            letters.text[used++] = (char)tolower((unsigned char)*name);
        }
    }
    return letters;
}

static bool is_known_unit(const char *unit) {
    return unit_seconds(unit) > 0 || unit_volts(unit) > 0 || unit_of_travel(unit) ||
           unit_hertz(unit) > 0;
}

struct name name_unit(const char *name) {
    const char *bracket = NULL, *last_word = NULL;
    for (const char *at = name; *at; at++) {
        bracket = strchr("([<{", *at) ? at + 1 : bracket;
        last_word = starts_word(name, at) ? at : last_word;
    }
    if (bracket) {
        return cell_name(cell_trimmed(bracket, strcspn(bracket, ")]>}")));
    }
    struct name none = {0}, word = last_word ? word_from(name, last_word) : none;
    return last_word && strcmp(word.text, last_word) == 0 && is_known_unit(word.text) ? word : none;
}

static long double size_of(const char *unit, const struct spellings *table, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (is_one_of(unit, table[i].list)) {
            return table[i].size;
        }
    }
    return 0;
}

/* Each of `prefixes` has one spelling. */
static long double size_with_prefix(const char *unit, const struct spellings *prefixes,
                                    size_t count, const char *stems) {
    for (size_t i = 0; i < count; i++) {
        size_t length = strlen(prefixes[i].list);
        if (strncasecmp(unit, prefixes[i].list, length) == 0 && is_one_of(unit + length, stems)) {
            return prefixes[i].size;
        }
    }
    return 0;
}

long double unit_seconds(const char *unit) {
    static const struct spellings prefixes[] = {
        {"", 1},           {"m", 1e-3L},      {"milli", 1e-3L}, {"mili", 1e-3L},  {"u", 1e-6L},
        {"\u00b5", 1e-6L}, {"\u03bc", 1e-6L}, {"micro", 1e-6L}, {"mikro", 1e-6L}, {"n", 1e-9L},
        {"nano", 1e-9L},   {"p", 1e-12L},     {"pico", 1e-12L},
    };
    static const char stems[] = "s sec secs second seconds sek sekunde sekunden seconde secondes "
                                "secondi segundos";
    /* With the Russian, Chinese and Japanese ones. */
    static const struct spellings others[] = {
        {"\u0441 \u0441\u0435\u043a \u79d2", 1},
        {"mseg \u043c\u0441 \u043c\u0441\u0435\u043a \u6beb\u79d2 \u30df\u30ea\u79d2", 1e-3L},
        {"\u043c\u043a\u0441 \u5fae\u79d2", 1e-6L},
        {"\u043d\u0441 \u7eb3\u79d2", 1e-9L},
        {"min mins minute minutes", 60},
        {"h hr hrs hour hours", 3600},
        {"days", 86400},
    };
    long double size = size_with_prefix(unit, prefixes, COUNT(prefixes), stems);
    return size > 0 ? size : size_of(unit, others, COUNT(others));
}

/* As in "ms", "timems" or "tms". "tmin" is more likely a minimum, and "tps" French for time. */
static long double unit_in_word(const char *word) {
    if (strncasecmp(word, "time", 4) == 0 && strlen(word) > 5) {
        return unit_seconds(word + (strncasecmp(word, "timestamp", 9) == 0 ? 9 : 4));
    }
    long double after_t = tolower((unsigned char)*word) == 't' ? unit_seconds(word + 1) : 0;
    return after_t > 1e-10L && after_t < 1 ? after_t : unit_seconds(word);
}

long double time_heading_unit(const char *line) {
    int words = 0;
    for (const char *at = line; *at && !isdigit((unsigned char)*at) && words < 3; at++) {
        if (words > 0 && strchr(",;\t|", *at)) {
            break;
        }
        if (!starts_word(line, at)) {
            continue;
        }
        struct name word = word_from(line, at);
        long double unit = unit_in_word(word.text);
        if (unit > 0 || (words++ == 0 && !is_one_of(word.text, TIME_WORDS))) {
            return unit;
        }
    }
    return 0;
}

/* Whether the number from `at` to `after` scales a unit, unlike that of a channel, a date, a rate
 * or a setting. */
static bool is_factor(const char *heading, const char *at, const char *after, long double value) {
    const char *before = at, *next = after + (*after == ' ' || *after == '_');
    while (before > heading && before[-1] == ' ') {
        before--;
    }
    int sign = before > heading ? before[-1] : ' ';
    if (value == 0 || value == 1 || strchr("=:", sign)) {
        return false;
    }
    bool multiplies =
        sign == '*' || (sign == 'x' && before > heading + 1 && !is_letter(before[-2]));
    bool divides = sign == '/' && before > heading + 1 && !isdigit((unsigned char)before[-2]);
    bool is_power = *after == '^' || strcspn(at, "eE") < (size_t)(after - at);
    bool ends_name = at > heading && is_letter(at[-1]); /* as in "t2_ms" */
    struct name word = name_first_word(next);
    bool leads_unit = is_letter(*next) && unit_seconds(word.text) > 0 && !strchr(next, '/') &&
                      (next == after || value < 1 || value >= 10);
    return multiplies || divides || is_power || (leads_unit && !ends_name);
}

bool time_heading_has_factor(const char *heading) {
    for (const char *at = heading; *at;) {
        struct number number;
        size_t length = isdigit((unsigned char)*at)
                            ? number_at_start((struct cell){at, strlen(at)}, &number)
                            : 0;
        if (length > 0 && is_factor(heading, at, at + length, number.value)) {
            return true;
        }
        at += length > 0 ? length : 1;
    }
    return false;
}

bool time_heading_is_plain(const char *heading) {
    struct name word;
    for (const char *at = heading; name_next_word(heading, &at, &word);) {
        if (!is_one_of(word.text, TIME_WORDS " x axis value stamp rel relative plot ch channel")) {
            return false;
        }
    }
    return true;
}

long double unit_hertz(const char *unit) {
    static const struct spellings prefixes[] = {{"", 1},     {"k", 1e3L},    {"kilo", 1e3L},
                                                {"m", 1e6L}, {"mega", 1e6L}, {"g", 1e9L}};
    static const char stems[] = "hz hertz 1/s s/s s/sec sa/s sa/sec sps sample/s sample/sec "
                                "samples/s samples/sec samples/second";
    long double size;
    struct error ignored;
    if (*unit && unit_parse(unit, DIMENSION_FREQUENCY, NULL, &size, &ignored)) {
        return size;
    }
    /* In "mhz", the case no longer tells milli from mega. */
    size = size_with_prefix(unit, prefixes, COUNT(prefixes), stems);
    return *unit == 'm' && unit[1] != 'e' ? 0 : size;
}

long double unit_volts(const char *unit) {
    static const struct spellings table[] = {
        {"v volt volts voltage", 1},
        {"mv millivolt millivolts", 1e-3L},
        {"uv \u00b5v \u03bcv", 1e-6L},
        {"kv", 1e3L},
    };
    return size_of(unit, table, COUNT(table));
}

const char *unit_of_travel(const char *unit) {
    static const char *const table[][2] = {
        {"m", "m metre metres meter meters"},
        {"cm", "cm"},
        {"mm", "mm millimetre millimetres millimeter millimeters"},
        {"um", "um \u00b5m \u03bcm micron microns micrometre micrometres micrometer micrometers"},
        {"nm", "nm nanometre nanometres nanometer nanometers"},
        {"in", "in inch inches"},
        {"rev", "rev revs revolutions turn turns"},
        {"deg", "deg degree degrees \u00b0"},
        {"rad", "rad radian radians"},
        {"mrad", "mrad"},
        {"periods", "period periods"},
    };
    for (size_t i = 0; i < COUNT(table); i++) {
        if (is_one_of(unit, table[i][1])) {
            return table[i][0];
        }
    }
    return NULL;
}

const char *name_unit_of_travel(const char *name) {
    const char *found = NULL;
    struct name word;
    for (const char *at = name; name_next_word(name, &at, &word);) {
        /* None of these is one: "M1", "in", "mm/s", "m_s2". */
        struct name next = name_first_word(at);
        bool is_other = isdigit((unsigned char)*at) || is_one_of(word.text, "in") ||
                        unit_seconds(next.text) > 0 || is_one_of(next.text, "per");
        const char *unit = is_other ? NULL : unit_of_travel(word.text);
        if (unit && found && unit != found) {
            return NULL;
        }
        found = unit ? unit : found;
    }
    return found;
}

bool is_bare_unit(const char *text) {
    return *text == '(' || *text == '[' || is_known_unit(text) ||
           is_one_of(text, "sequence - counts lsb");
}
