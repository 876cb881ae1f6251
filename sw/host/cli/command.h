/* Subcommands. Each is a file in sw/host/commands that ends with REGISTER_COMMAND(); --help and the
 * man page are made from its struct command. */
#ifndef HOST_CLI_COMMAND_H
#define HOST_CLI_COMMAND_H

#include <stddef.h>

#include "sw/client/error.h"
#include "sw/host/cli/option_spec.h"
#include "sw/lib/protocol/settings.h"

struct arguments;

enum {
    COMMAND_MAX_TABLES = 12
};

struct command {
    const char *name;
    const char *summary;     /* one line, for the list of commands */
    const char *usage;       /* what follows the name, as "FILE [OPTIONS]" */
    const char *description; /* help wraps it; a newline starts a paragraph */
    const char *example;     /* whole command lines, one a line */
    size_t min_operands, max_operands;
    const struct option_spec *options[COMMAND_MAX_TABLES];
    /* Which entries of settings.def are options; NULL for none. "period" brings --rate along. */
    bool (*takes_setting)(enum setting setting);
    bool (*run)(const struct arguments *arguments, struct error *error);
};

/* For command.takes_setting. */
bool takes_every_setting(enum setting setting);

#define REGISTER_COMMAND(command)                                                                  \
    __attribute__((constructor)) static void register_##command(void) {                            \
        command_register(&(command));                                                              \
    }

void command_register(const struct command *command);

/* In alphabetical order, ending with NULL. */
const struct command *const *command_list(void);

enum {
    COMMAND_MAX_OPTIONS = 192
};

/* Joins the command's tables and settings into one table, and returns its length. */
size_t command_options(const struct command *command,
                       struct option_spec options[COMMAND_MAX_OPTIONS]);

#endif
