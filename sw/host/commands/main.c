/* The `subnyq` command: finds the subcommand, runs it, and reports how it ended. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "sw/host/cli/arguments.h"
#include "sw/host/cli/help.h"
#include "sw/host/version.h"

static const struct command *find_command(const char *name) {
    const struct command *const *command = command_list();
    while (*command && strcmp((*command)->name, name) != 0) {
        command++;
    }
    return *command;
}

static bool run_command(const struct command *command, int argc, char **argv, struct error *error) {
    struct arguments arguments;
    if (!arguments_parse(&arguments, command, argc, argv, error)) {
        return false;
    }
    if (option_text(&arguments, "help")) {
        help_print_command(command);
        return true;
    }
    return command->run(&arguments, error);
}

static bool run_without_command(int argc, char **argv, struct error *error) {
    if (argc < 2) {
        return fail_usage(error, "a command is missing");
    }
    const char *word = argv[1];
    if (strcmp(word, "--version") == 0) {
        puts("subnyq " RELEASE_VERSION);
    } else if (strcmp(word, "--man") == 0) {
        help_print_man_page();
    } else if (strcmp(word, "--help") != 0 && strcmp(word, "-h") != 0 &&
               strcmp(word, "help") != 0) {
        return fail_usage(error, "unknown %s '%s'", *word == '-' ? "option" : "command", word);
    } else if (argc > 2 && find_command(argv[2])) {
        help_print_command(find_command(argv[2]));
    } else {
        help_print_overview();
    }
    return true;
}

static void report(const struct error *error, const struct command *command) {
    tell_user("subnyq: ", error->message);
    if (error->status == EXIT_USAGE) {
        fprintf(stderr, "Try 'subnyq %s%s--help'.\n", command ? command->name : "",
                command ? " " : "");
    }
}

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* so that a file size limit is reported like a full disk */
    const struct command *command = argc > 1 ? find_command(argv[1]) : NULL;
    struct error error = {.status = EXIT_FAILED};
    bool done = command ? run_command(command, argc - 1, argv + 1, &error)
                        : run_without_command(argc, argv, &error);
    if (done && (fflush(stdout) != 0 || ferror(stdout))) {
        done = fail(&error, "cannot write standard output: %s", strerror(errno));
    }
    if (!done) {
        report(&error, command);
    }
    return done ? EXIT_DONE : (int)error.status;
}
