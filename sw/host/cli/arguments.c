#include "sw/host/cli/arguments.h"

#include <getopt.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "sw/client/text.h"

const struct option_spec out_options[] = {
    {"out", "FILE", "where to write; default: standard output", true},
    {0},
};

static bool same_file(const char *first, const char *second) {
    struct stat a, b;
    if (stat(first, &a) != 0 || stat(second, &b) != 0) {
        return strcmp(first, second) == 0 && strcmp(first, "-") != 0;
    }
    return S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static bool check_output(const struct arguments *arguments, const struct given_option *output,
                         struct error *error) {
    for (size_t i = 0; i < arguments->operand_count; i++) {
        if (same_file(output->text, arguments->operands[i])) {
            return fail_usage(error, "--%s %s would overwrite the input", output->spec.name,
                              output->text);
        }
    }
    for (size_t i = 0; i < arguments->given_count; i++) {
        const struct given_option *other = &arguments->given[i];
        if (other->spec.name != output->spec.name && other->spec.value &&
            strstr(other->spec.value, "FILE") && same_file(output->text, other->text)) {
            return fail_usage(error, "--%s %s would overwrite the file of --%s", output->spec.name,
                              output->text, other->spec.name);
        }
    }
    return true;
}

static bool check_arguments(const struct arguments *arguments, const struct command *command,
                            struct error *error) {
    if (arguments->operand_count < command->min_operands) {
        return fail_usage(error, "an argument is missing: subnyq %s %s", command->name,
                          command->usage);
    }
    if (arguments->operand_count > command->max_operands) {
        return fail_usage(error, "unexpected argument '%s'",
                          arguments->operands[command->max_operands]);
    }
    for (size_t i = 0; i < arguments->given_count; i++) {
        const struct given_option *option = &arguments->given[i];
        if (option->spec.is_output && !check_output(arguments, option, error)) {
            return false;
        }
    }
    return true;
}

/* getopt_long() takes abbreviations, which a later option could turn ambiguous in users' scripts.
 */
static bool spelled_out(const char *word, const char *name) {
    return strcspn(word + 2, "=") == strlen(name);
}

bool arguments_parse(struct arguments *arguments, const struct command *command, int argc,
                     char **argv, struct error *error) {
    /* A negative number, such as -5mm, comes as a short option with a value, and is an operand. */
    static const char SHORT_OPTIONS[] = "-:h.::0::1::2::3::4::5::6::7::8::9::";
    enum {
        OPERAND = 1,
        FIRST_CODE = 256,
    };
    struct option_spec specs[COMMAND_MAX_OPTIONS];
    struct option table[COMMAND_MAX_OPTIONS + 1] = {0};
    int count = (int)command_options(command, specs);
    for (int i = 0; i < count; i++) {
        int has_value = specs[i].value ? required_argument : no_argument;
        table[i] = (struct option){specs[i].name, has_value, NULL, FIRST_CODE + i};
    }

    arguments->command = command;
    arguments->given_count = 0;
    char **next_operand = argv + 1; /* they are gathered over the words already read */
    optind = 0;
    for (int code; (code = getopt_long(argc, argv, SHORT_OPTIONS, table, NULL)) != -1;) {
        if (code == OPERAND || code == '.' || (code >= '0' && code <= '9')) {
            *next_operand++ = argv[optind - 1];
            continue;
        }
        const char *word = argv[optind - (optarg == argv[optind - 1] ? 2 : 1)];
        if (code == ':') {
            return fail_usage(error, "%s needs a value", word);
        }
        if (code == '?' && optopt >= FIRST_CODE) {
            return fail_usage(error, "--%s takes no value", specs[optopt - FIRST_CODE].name);
        }
        if (code == '?' && optopt) {
            return fail_usage(error, "unknown option -%c", optopt);
        }
        const struct option_spec *spec = &specs[code >= FIRST_CODE ? code - FIRST_CODE : count - 1];
        if (code == '?' || (code != 'h' && !spelled_out(word, spec->name))) {
            return fail_usage(error, "unknown option %s", word);
        }
        if (arguments->given_count == MAX_GIVEN_OPTIONS) {
            return fail_usage(error, "more than %d options", MAX_GIVEN_OPTIONS);
        }
        arguments->given[arguments->given_count++] =
            (struct given_option){*spec, spec->value ? optarg : ""};
    }
    while (optind < argc) {
        *next_operand++ = argv[optind++];
    }
    arguments->operands = (const char *const *)argv + 1;
    arguments->operand_count = (size_t)(next_operand - argv - 1);
    return option_text(arguments, "help") || check_arguments(arguments, command, error);
}

const char *option_text(const struct arguments *arguments, const char *name) {
    for (size_t i = arguments->given_count; i-- > 0;) {
        if (strcmp(arguments->given[i].spec.name, name) == 0) {
            return arguments->given[i].text;
        }
    }
    return NULL;
}

size_t option_texts(const struct arguments *arguments, const char *name, const char **texts,
                    size_t capacity) {
    size_t count = 0;
    for (size_t i = 0; i < arguments->given_count; i++) {
        if (strcmp(arguments->given[i].spec.name, name) == 0 && count++ < capacity) {
            texts[count - 1] = arguments->given[i].text;
        }
    }
    return count;
}

bool option_integer(const struct arguments *arguments, const char *name, int64_t lowest,
                    int64_t highest, int64_t *value, struct error *error) {
    const char *text = option_text(arguments, name);
    return !text || integer_parse(text, lowest, highest, value, error) ||
           fail_within(error, "--%s", name);
}

bool option_word(const struct arguments *arguments, const char *name, const char *const *words,
                 int *value, struct error *error) {
    const char *text = option_text(arguments, name);
    char list[256] = "";
    for (int i = 0; text && words[i]; i++) {
        if (strcmp(text, words[i]) == 0) {
            *value = i;
            return true;
        }
        text_append(list, sizeof list, ", ", "%s", words[i]);
    }
    return !text || fail_usage(error, "--%s: '%s' is not one of %s", name, text, list);
}

bool option_quantity(const struct arguments *arguments, const char *name, enum dimension dimension,
                     const struct scale *scale, enum allowed_sign sign, double *value,
                     struct error *error) {
    const char *text = option_text(arguments, name);
    long double parsed;
    if (!text) {
        return true;
    }
    if (!quantity_parse(text, dimension, scale, &parsed, error)) {
        return fail_within(error, "--%s", name);
    }
    if (sign == POSITIVE && parsed <= 0) {
        return fail_usage(error, "--%s: '%s' is not above zero", name, text);
    }
    if (sign == NOT_NEGATIVE && parsed < 0) {
        return fail_usage(error, "--%s: '%s' is negative", name, text);
    }
    *value = (double)parsed;
    return true;
}

size_t option_assignments(const struct arguments *arguments,
                          struct assignment assignments[MAX_GIVEN_OPTIONS]) {
    bool (*takes_setting)(enum setting) = arguments->command->takes_setting;
    size_t count = 0;
    for (size_t i = 0; takes_setting && i < arguments->given_count; i++) {
        const struct given_option *option = &arguments->given[i];
        const enum setting setting = setting_with_name(option->spec.name);
        if (setting != SETTING_COUNT && takes_setting(setting) &&
            option->text == option_text(arguments, option->spec.name)) {
            assignments[count++] = (struct assignment){option->spec.name, option->text};
        }
    }
    return count;
}

bool option_settings(const struct arguments *arguments, struct settings *settings,
                     struct error *error) {
    struct assignment assignments[MAX_GIVEN_OPTIONS];
    const size_t count = option_assignments(arguments, assignments);
    return settings_assign(settings, assignments, count, "--", error);
}
