/* Reads and changes a board's settings. */
#ifndef HOST_LINK_CONFIGURE_H
#define HOST_LINK_CONFIGURE_H

#include "sw/client/client.h"
#include "sw/host/cli/arguments.h"
#include "sw/host/cli/setting_text.h"

/* A setting that the firmware lacks gets its default. */
bool client_get_settings(struct client *client, struct settings *settings, struct error *error);

/* Applies settings as users write them: all, or none. `dashes` is as for settings_assign(). A rate
 * becomes the nearest that the clock divides to. A refusal is a usage error that gives the limit in
 * the user's units. Afterwards `settings` and client->info are the board's. */
bool client_assign(struct client *client, const struct assignment *assignments, size_t count,
                   const char *dashes, struct settings *settings, struct error *error);

/* The two halves of that. The first changes nothing: it gives the board's settings, and what the
 * assignments make of them. */
bool client_resolve(struct client *client, const struct assignment *assignments, size_t count,
                    const char *dashes, struct settings *present, struct settings *wanted,
                    struct error *error);
bool client_apply(struct client *client, const struct settings *present, struct settings *wanted,
                  const char *dashes, struct error *error);

/* Asks what the board would do with the wanted settings, and fails as client_apply() would. If the
 * firmware is too old to tell, the trial is all zeros. */
bool client_try(struct client *client, const struct settings *present, struct settings *wanted,
                bool with_burst, struct trial *trial, struct error *error);

/* The trial of the settings in force, without a summed stride, from any firmware. It ends the
 * stream, and brings client->info up to date. */
bool client_get_trial(struct client *client, struct trial *trial, struct error *error);

/* Returns once the board's settings are wholly in force, with client->info up to date. */
bool client_await_settings(struct client *client, struct error *error);

/* Says on standard error if the automatic rate is below its usual value. */
void note_lowered_rate(const struct settings *settings);

/* After a failed request: if the board refused because of a setting, puts that in the user's terms.
 * Returns false. */
bool client_explain_refusal(const struct client *client, const struct settings *wanted,
                            const char *dashes, struct error *error);

#endif
