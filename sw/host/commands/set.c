/* `subnyq set`: changes a board's settings. */
#include <stdio.h>
#include <string.h>

#include "sw/host/link/live.h"

enum {
    MAX_OPERANDS = 2 * SETTING_COUNT,
    NAME_BYTES = 64,
};

static bool set(struct live *live, struct error *error) {
    const struct arguments *arguments = live->arguments;
    struct assignment assignments[MAX_GIVEN_OPTIONS + MAX_OPERANDS];
    char names[MAX_OPERANDS][NAME_BYTES];
    size_t count = option_assignments(arguments, assignments);
    for (size_t i = 0; i < arguments->operand_count; i++) {
        const char *operand = arguments->operands[i];
        const char *equals = strchr(operand, '=');
        if (!equals) {
            return fail_usage(error, "'%s' is not NAME=VALUE", operand);
        }
        snprintf(names[i], NAME_BYTES, "%.*s", (int)(equals - operand), operand);
        assignments[count++] = (struct assignment){names[i], equals + 1};
    }
    if (count == 0) {
        return fail_usage(error, "give at least one NAME=VALUE");
    }
    if (!live_assign(live, assignments, count, arguments->operand_count ? "" : "--", error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        live_print_setting(live, assignments[i].name);
    }
    return true;
}

static bool run_set(const struct arguments *arguments, struct error *error) {
    return live_run(arguments, set, error);
}

static const struct command set_command = {
    .name = "set",
    .summary = "change a board's settings",
    .usage = "--port DEVICE NAME=VALUE...",
    .description =
        "Applies all the settings or none, and prints the values in effect. Other settings that "
        "change with them are named on standard error. The names "
        "are those of the options below, which may be used instead. They last until "
        "power-down, unless you `save`.\n"
        "A change to how samples are taken or tracked interrupts the count: the track is "
        "then lost until `zero` or `home`.",
    .example = "subnyq set --port /dev/ttyUSB1 rate=20kHz pitch=20um",
    .max_operands = MAX_OPERANDS,
    .options = {port_options},
    .takes_setting = takes_every_setting,
    .run = run_set,
};
REGISTER_COMMAND(set_command)
