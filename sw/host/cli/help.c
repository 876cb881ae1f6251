#include "sw/host/cli/help.h"

#include <stdio.h>
#include <string.h>

#include "sw/host/version.h"

enum {
    WIDTH = 80,
    HELP_COLUMN = 28
};

static const char purpose[] = "track a sin/cos encoder above the Nyquist rate";
static const char conventions[] =
    "Quantities take units, as in 10kHz, 0.98ms, 1.27mm or 2m/s; a bare number is SI. Results are "
    "in metres with --pitch, in revolutions with --lines, and otherwise in signal periods.\n"
    "Results are CSV: time, position, velocity, acceleration and status. The status is ok, or "
    "flags joined by |. Do not trust a position that is unsure or lost; any other flag is a "
    "warning. Summaries and progress go to standard error.";
static const char exit_statuses[] =
    "0 done, 1 failed, 2 wrong usage, 3 done but the track ended lost.";

/* Carries on from `column`, and indents further lines by `indent`. */
static void print_wrapped(const char *text, int column, int indent) {
    while (*text) {
        int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length >= WIDTH) {
            putchar('\n');
            column = 0;
        }
        int gap = column <= indent ? indent - column : 1;
        column += printf("%*s%.*s", gap, "", length, text);
        text += length;
        if (*text == '\n') {
            fputs("\n\n", stdout);
            column = 0;
        }
        text += *text != '\0';
    }
    putchar('\n');
}

void help_print_overview(void) {
    printf("subnyq: %s\n\nUsage: subnyq COMMAND [OPTIONS]\n\nCommands:\n", purpose);
    for (const struct command *const *command = command_list(); *command; command++) {
        print_wrapped((*command)->summary, printf("  %s", (*command)->name), 12);
    }
    putchar('\n');
    print_wrapped(conventions, 0, 0);
    printf("\nExit status: %s\n\n", exit_statuses);
    puts("`subnyq COMMAND --help` gives a command's options and an example.\n"
         "`subnyq --version` prints the release, and `subnyq --man` the man page.");
}

void help_print_command(const struct command *command) {
    printf("Usage: subnyq %s %s\n\n", command->name, command->usage);
    print_wrapped(command->description, 0, 0);
    puts("\nOptions:");
    struct option_spec options[COMMAND_MAX_OPTIONS];
    size_t count = command_options(command, options);
    for (const struct option_spec *option = options; option < options + count; option++) {
        int column = printf("  --%s %s", option->name, option->value ? option->value : "");
        if (column > HELP_COLUMN - 2) {
            putchar('\n');
            column = 0;
        }
        print_wrapped(option->help, column, HELP_COLUMN);
    }
    puts("\nExample:");
    for (const char *line = command->example; *line; line += *line == '\n') {
        int length = (int)strcspn(line, "\n");
        printf("  %.*s\n", length, line);
        line += length;
    }
}

/* `between_lines` stands for each newline. */
static void print_roff(const char *before, const char *text, const char *between_lines) {
    printf("%s\\&", before);
    for (; *text; text++) {
        if (*text == '\n') {
            printf("\n%s\\&", between_lines);
        } else if (*text == '-' || *text == '\\') {
            fputs(*text == '-' ? "\\-" : "\\e", stdout);
        } else {
            putchar(*text);
        }
    }
}

static void print_man_section(const struct command *command) {
    printf("\n.SS subnyq %s ", command->name);
    print_roff("", command->usage, "");
    print_roff("\n", command->description, ".PP\n");
    struct option_spec options[COMMAND_MAX_OPTIONS];
    size_t count = command_options(command, options);
    for (const struct option_spec *option = options; option < options + count; option++) {
        print_roff("\n.TP\n\\fB\\-\\-", option->name, "");
        print_roff("\\fR ", option->value ? option->value : "", "");
        print_roff("\n", option->help, ".IP\n");
    }
    print_roff("\n.PP\nExample:\n.RS\n.EX\n", command->example, "");
    fputs("\n.EE\n.RE", stdout);
}

void help_print_man_page(void) {
    printf(".TH SUBNYQ 1 \"\" \"subnyq " RELEASE_VERSION "\" \"User Commands\"\n"
           ".SH NAME\nsubnyq \\- %s\n"
           ".SH SYNOPSIS\n.B subnyq\n.I COMMAND\n.RI [ OPTIONS ]\n.br\n"
           ".B subnyq\n\\-\\-help | \\-\\-version | \\-\\-man",
           purpose);
    print_roff("\n.SH DESCRIPTION\n", conventions, ".PP\n");
    for (const struct command *const *command = command_list(); *command; command++) {
        printf("\n.TP\n.B %s", (*command)->name);
        print_roff("\n", (*command)->summary, "");
    }
    fputs("\n.SH COMMANDS", stdout);
    for (const struct command *const *command = command_list(); *command; command++) {
        print_man_section(*command);
    }
    printf("\n.SH EXIT STATUS\n%s\n.SH SEE ALSO\n.BR gnuplot (1)\n", exit_statuses);
}
