/* The entries of settings.def, as users write and read them. */
#ifndef HOST_CLI_SETTING_TEXT_H
#define HOST_CLI_SETTING_TEXT_H

#include "sw/host/cli/option_spec.h"
#include "sw/host/cli/quantity.h"
#include "sw/lib/protocol/settings.h"

const char *setting_name(enum setting setting);

int64_t setting_highest(enum setting setting);

/* Returns SETTING_COUNT for an unknown name. "rate" gives SETTING_PERIOD. */
enum setting setting_with_name(const char *name);

struct option_spec setting_option(enum setting setting);

/* With its unit, or as a word; settings_assign() reads it back. */
struct short_text setting_format(enum setting setting, int64_t value, const struct scale *scale);

struct assignment {
    const char *name, *text;
};

/* Applies the assignments, pitch and lines first, since speeds depend on them; either of those
 * clears the other. A rate turns `auto-rate` off, unless that is given too. `dashes` goes
 * before a name in messages. Failures are usage errors. */
bool settings_assign(struct settings *settings, const struct assignment *assignments, size_t count,
                     const char *dashes, struct error *error);

#endif
