/* What every function that Python calls has in common. subnyq/_native.py is the other side. */
#ifndef PYTHON_NATIVE_CALL_H
#define PYTHON_NATIVE_CALL_H

#include <locale.h>

#include "sw/host/cli/arguments.h"

#define EXPORTED __attribute__((visibility("default")))

/* The first argument of each. */
struct call {
    struct error error;
    char told[4096]; /* lines for the user */
    locale_t callers_locale;
};

/* Between these, messages go to `told`, and numbers have a decimal point in any locale. */
void call_begin(struct call *call);
bool call_end(struct call *call, bool is_done);

/* `words` holds an option's name, its text, and so on up to NULL. Both must outlast `arguments`. Of
 * `command`, only the name, the options and the settings count. */
bool arguments_of(struct arguments *arguments, const struct command *command,
                  const char *const *words, struct error *error);

#endif
