#include "sw/host/cli/setting_text.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sw/client/text.h"
#include "sw/host/cli/fraction.h"
#include "sw/host/cli/harmonic_text.h"
#include "sw/lib/subnyq.h"

static const struct spec {
    const char *name;
    enum setting_unit unit;
    int64_t lowest, highest, initial;
    const char *words, *help;
} specs[SETTING_COUNT] = {
#define SETTING(id, NAME, name, unit, ...) {name, UNIT_##unit, __VA_ARGS__},
#include "sw/lib/protocol/settings.def"
#undef SETTING
};

static const struct {
    const char *placeholder;
    enum dimension dimension;
    long double counts; /* in one of the dimension's unit; 0 for whole numbers */
} units[] = {
    [UNIT_NUMBER] = {"N", DIMENSION_RATIO, 0},
    [UNIT_WORD] = {"", DIMENSION_RATIO, 0},
    [UNIT_NANOSECONDS] = {"TIME", DIMENSION_TIME, 1e9L},
    [UNIT_FEMTOMETRES] = {"LENGTH", DIMENSION_LENGTH, 1e15L},
    [UNIT_STEPS_PER_S] = {"SPEED", DIMENSION_SPEED, SUBNYQ_STEPS_PER_PERIOD},
    [UNIT_STEPS_PER_S2] = {"ACCELERATION", DIMENSION_ACCELERATION, SUBNYQ_STEPS_PER_PERIOD},
    [UNIT_MILLIONTHS] = {"RATIO", DIMENSION_RATIO, 1e6L},
    [UNIT_MICRODEGREES] = {"ANGLE", DIMENSION_ANGLE, 1e6L},
    [UNIT_FRACTION] = {"STEPS", DIMENSION_RATIO, 0},
    [UNIT_MILLIHERTZ] = {"HZ", DIMENSION_FREQUENCY, 1e3L},
    [UNIT_HARMONIC] = {"SIZE@ANGLE", DIMENSION_ANGLE, 0},
};

struct word {
    const char *name;
    int length;
    int64_t value;
};

/* Steps through a list such as "auto=-1 off=0". */
static bool next_word(const char **list, struct word *word) {
    word->name = *list + strspn(*list, " ");
    word->length = (int)strcspn(word->name, "=");
    if (word->length == 0) {
        return false;
    }
    char *end;
    word->value = strtoll(word->name + word->length + 1, &end, 10);
    *list = end;
    return true;
}

static bool word_for(const struct spec *spec, int64_t value, struct word *word) {
    for (const char *list = spec->words; next_word(&list, word);) {
        if (word->value == value) {
            return true;
        }
    }
    return false;
}

/* As "N|auto|off". */
static struct short_text choices(const struct spec *spec, const char *first) {
    struct short_text result;
    struct word word;
    snprintf(result.text, sizeof result.text, "%s", first);
    for (const char *list = spec->words; next_word(&list, &word);) {
        text_append(result.text, sizeof result.text, "|", "%.*s", word.length, word.name);
    }
    return result;
}

const char *setting_name(enum setting setting) {
    return specs[setting].name;
}

int64_t setting_highest(enum setting setting) {
    return specs[setting].highest;
}

enum setting setting_with_name(const char *name) {
    enum setting setting = 0;
    while (setting < SETTING_COUNT && strcmp(specs[setting].name, name) != 0) {
        setting++;
    }
    return strcmp(name, "rate") == 0 ? SETTING_PERIOD : setting;
}

struct option_spec setting_option(enum setting setting) {
    static struct short_text values[SETTING_COUNT];
    static char helps[SETTING_COUNT][320];
    const struct spec *spec = &specs[setting];
    values[setting] = choices(spec, units[spec->unit].placeholder);
    snprintf(helps[setting], sizeof *helps, "%s; default: %s", spec->help,
             setting_format(setting, spec->initial, &(struct scale){0}).text);
    return (struct option_spec){spec->name, values[setting].text, helps[setting], false};
}

struct short_text setting_format(enum setting setting, int64_t value, const struct scale *scale) {
    const struct spec *spec = &specs[setting];
    struct short_text result;
    struct word word;
    if (word_for(spec, value, &word)) {
        snprintf(result.text, sizeof result.text, "%.*s", word.length, word.name);
    } else if (spec->unit == UNIT_FRACTION) {
        result = fraction_format(value);
    } else if (spec->unit == UNIT_HARMONIC) {
        result = harmonic_format(value);
    } else if (units[spec->unit].counts == 0) {
        snprintf(result.text, sizeof result.text, "%" PRId64, value);
    } else {
        /* The fewest digits that read back as the same value. */
        long double counts = units[spec->unit].counts, back = NAN;
        enum dimension dimension = units[spec->unit].dimension;
        int digits = 3;
        do {
            struct error ignored;
            result = quantity_format(value / counts, dimension, scale, digits);
            quantity_parse(result.text, dimension, scale, &back, &ignored);
        } while (roundl(back * counts) != value && ++digits < 20);
    }
    return result;
}

/* The lowest number that the user may write: those that have a word are written as that word,
 * so that `--order 0` or a pitch that rounds to nothing is refused. */
static int64_t lowest_number(const struct spec *spec) {
    struct word word;
    int64_t lowest = spec->lowest;
    while (word_for(spec, lowest, &word)) {
        lowest++;
    }
    return lowest;
}

static bool parse_number(enum setting setting, const struct assignment *assignment,
                         const struct scale *scale, int64_t *value, struct error *error) {
    const struct spec *spec = &specs[setting];
    int64_t lowest = lowest_number(spec);
    if (spec->unit == UNIT_NUMBER) {
        return integer_parse(assignment->text, lowest, spec->highest, value, error);
    }
    if (spec->unit == UNIT_HARMONIC) {
        return harmonic_parse(assignment->text, spec->highest, value, error);
    }
    bool is_rate = strcmp(assignment->name, "rate") == 0;
    long double number;
    enum dimension dimension = is_rate ? DIMENSION_FREQUENCY : units[spec->unit].dimension;
    if (!quantity_parse(assignment->text, dimension, scale, &number, error)) {
        return false;
    }
    number = roundl((is_rate ? 1 / number : number) * units[spec->unit].counts);
    if (number >= lowest && number <= spec->highest) {
        *value = (int64_t)number;
        return true;
    }
    bool too_low = number < lowest && (!is_rate || !signbit(number));
    int64_t limit = too_low ? lowest : spec->highest;
    struct short_text shown = is_rate ? quantity_format(1e9L / limit, dimension, NULL, 6)
                                      : setting_format(setting, limit, scale);
    return fail_usage(error, "'%s' is out of range: the %s is %s", assignment->text,
                      too_low != is_rate ? "lowest" : "highest", shown.text);
}

static bool parse_value(enum setting setting, const struct assignment *assignment,
                        const struct scale *scale, int64_t *value, struct error *error) {
    const struct spec *spec = &specs[setting];
    struct word word;
    for (const char *list = spec->words; next_word(&list, &word);) {
        if (strlen(assignment->text) == (size_t)word.length &&
            strncmp(assignment->text, word.name, (size_t)word.length) == 0) {
            *value = word.value;
            return true;
        }
    }
    if (spec->unit == UNIT_WORD) {
        return fail_usage(error, "'%s' is not one of %s", assignment->text, choices(spec, "").text);
    }
    if (spec->unit == UNIT_FRACTION ? fraction_parse(assignment->text, value, error)
                                    : parse_number(setting, assignment, scale, value, error)) {
        return true;
    }
    struct error cause = *error;
    return *spec->words &&
           fail_usage(error, "%s; it also takes %s", cause.message, choices(spec, "").text);
}

bool settings_assign(struct settings *settings, const struct assignment *assignments, size_t count,
                     const char *dashes, struct error *error) {
    const char *named[SETTING_COUNT] = {0};
    for (int pass = 0; pass < 2; pass++) {
        struct scale scale = scale_of(settings);
        for (const struct assignment *next = assignments; next < assignments + count; next++) {
            enum setting setting = setting_with_name(next->name);
            if (setting == SETTING_COUNT) {
                return fail_usage(error, "there is no setting named '%s'", next->name);
            }
            if (setting_sets_scale(setting) != (pass == 0)) {
                continue;
            }
            if (named[setting] && strcmp(named[setting], next->name) != 0) {
                return fail_usage(error, "give %srate or %speriod, not both", dashes, dashes);
            }
            if (!parse_value(setting, next, &scale, &settings->value[setting], error)) {
                return fail_within(error, "%s%s", dashes, next->name);
            }
            named[setting] = next->name;
        }
        if (settings->value[SETTING_PITCH] && settings->value[SETTING_LINES]) {
            if (named[SETTING_PITCH] && named[SETTING_LINES]) {
                return fail_usage(error, "give %spitch or %slines, not both", dashes, dashes);
            }
            enum setting cleared = named[SETTING_PITCH] ? SETTING_LINES : SETTING_PITCH;
            settings->value[cleared] = 0;
            named[cleared] = specs[cleared].name;
        }
    }
    if (named[SETTING_PERIOD] && !named[SETTING_AUTO_RATE]) {
        settings->value[SETTING_AUTO_RATE] = 0;
    }
    return true;
}
