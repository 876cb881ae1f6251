#include "sw/python/native/call.h"

#include <string.h>

#include "sw/host/version.h"

EXPORTED const char *binding_version(void) {
    return RELEASE_VERSION;
}

void call_begin(struct call *call) {
    tell_user_into(call->told, sizeof call->told);
    call->callers_locale = uselocale(newlocale(LC_ALL_MASK, "C", NULL));
}

bool call_end(struct call *call, bool is_done) {
    locale_t ours = uselocale(call->callers_locale);
    if (ours != call->callers_locale) {
        freelocale(ours);
    }
    tell_user_into(NULL, 0);
    return is_done;
}

static bool takes(const struct command *command, const char *name) {
    struct option_spec options[COMMAND_MAX_OPTIONS];
    for (size_t i = command_options(command, options); i-- > 0;) {
        if (strcmp(options[i].name, name) == 0) {
            return strcmp(name, "help") != 0;
        }
    }
    return false;
}

bool arguments_of(struct arguments *arguments, const struct command *command,
                  const char *const *words, struct error *error) {
    *arguments = (struct arguments){.command = command};
    for (; *words; words += 2) {
        if (!takes(command, *words)) {
            return fail_usage(error, "%s takes no keyword named --%s", command->name, *words);
        }
        if (arguments->given_count == MAX_GIVEN_OPTIONS) {
            return fail_usage(error, "more than %d options", MAX_GIVEN_OPTIONS);
        }
        arguments->given[arguments->given_count++] =
            (struct given_option){{.name = words[0]}, words[1]};
    }
    return true;
}
