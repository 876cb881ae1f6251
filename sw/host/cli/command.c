#include "sw/host/cli/command.h"

#include <assert.h>
#include <string.h>

#include "sw/host/cli/setting_text.h"

enum {
    MAX_COMMANDS = 32
};

static const struct command *commands[MAX_COMMANDS + 1];

bool takes_every_setting(enum setting setting) {
    return setting < SETTING_COUNT;
}

void command_register(const struct command *command) {
    static size_t count;
    assert(count < MAX_COMMANDS);
    size_t place = count++;
    for (; place > 0 && strcmp(commands[place - 1]->name, command->name) > 0; place--) {
        commands[place] = commands[place - 1];
    }
    commands[place] = command;
}

const struct command *const *command_list(void) {
    return commands;
}

size_t command_options(const struct command *command,
                       struct option_spec options[COMMAND_MAX_OPTIONS]) {
    size_t count = 0;
    for (size_t table = 0; table < COMMAND_MAX_TABLES && command->options[table]; table++) {
        for (const struct option_spec *option = command->options[table]; option->name; option++) {
            assert(count + SETTING_COUNT + 2 < COMMAND_MAX_OPTIONS);
            options[count++] = *option;
        }
    }
    for (enum setting setting = 0; command->takes_setting && setting < SETTING_COUNT; setting++) {
        if (!command->takes_setting(setting)) {
            continue;
        }
        if (setting == SETTING_PERIOD) {
            options[count++] = (struct option_spec){
                .name = "rate", .value = "HZ", .help = "main sample rate, in place of --period"};
        }
        options[count++] = setting_option(setting);
    }
    options[count++] = (struct option_spec){.name = "help", .help = "show this help"};
    return count;
}
