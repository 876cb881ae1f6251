/* A subcommand's command line. Options are looked up by name, without the dashes. A getter leaves
 * `*value` alone when its option is absent, so set the default first. */
#ifndef HOST_CLI_ARGUMENTS_H
#define HOST_CLI_ARGUMENTS_H

#include "sw/host/cli/command.h"
#include "sw/host/cli/quantity.h"
#include "sw/host/cli/setting_text.h"

enum {
    MAX_GIVEN_OPTIONS = 256
};

struct arguments {
    const struct command *command;
    const char *const *operands;
    size_t operand_count;
    struct given_option {
        struct option_spec spec;
        const char *text; /* "" for a switch */
    } given[MAX_GIVEN_OPTIONS];
    size_t given_count;
};

/* argv[0] is the subcommand's name. With --help, the operands are not checked. */
bool arguments_parse(struct arguments *arguments, const struct command *command, int argc,
                     char **argv, struct error *error);

/* NULL if absent. Of a repeated option, the last counts. */
const char *option_text(const struct arguments *arguments, const char *name);

/* Every use of a repeated option. Returns how many there are, which may exceed `capacity`. */
size_t option_texts(const struct arguments *arguments, const char *name, const char **texts,
                    size_t capacity);

bool option_integer(const struct arguments *arguments, const char *name, int64_t lowest,
                    int64_t highest, int64_t *value, struct error *error);

/* One of `words`, which ends with NULL; gives its index. */
bool option_word(const struct arguments *arguments, const char *name, const char *const *words,
                 int *value, struct error *error);

enum allowed_sign {
    ANY_SIGN,
    NOT_NEGATIVE,
    POSITIVE,
};

/* `scale` is as for quantity_parse(). */
bool option_quantity(const struct arguments *arguments, const char *name, enum dimension dimension,
                     const struct scale *scale, enum allowed_sign sign, double *value,
                     struct error *error);

/* Collects the settings that are given as options, and returns their number. */
size_t option_assignments(const struct arguments *arguments,
                          struct assignment assignments[MAX_GIVEN_OPTIONS]);

/* Applies those to `settings`. */
bool option_settings(const struct arguments *arguments, struct settings *settings,
                     struct error *error);

/* --out FILE, for a command whose product goes to standard output by default. */
extern const struct option_spec out_options[];

#endif
