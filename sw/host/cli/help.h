/* --help and the man page, both made from the registered commands. */
#ifndef HOST_CLI_HELP_H
#define HOST_CLI_HELP_H

#include "sw/host/cli/command.h"

/* All write to standard output. */
void help_print_overview(void);
void help_print_command(const struct command *command);
void help_print_man_page(void);

#endif
