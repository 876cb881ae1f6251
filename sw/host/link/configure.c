#include "sw/host/link/configure.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_ENTRIES = (REQUEST_MAX_BYTES - FRAME_OVERHEAD) / sizeof(struct setting_entry)
};

bool client_get_settings(struct client *client, struct settings *settings, struct error *error) {
    struct refusal refusal;
    settings_set_defaults(settings);
    return client_request(client, REQUEST_GET, NULL, 0, error) &&
           (settings_unpack(settings, &client->reply, UNKNOWN_SETTINGS_SKIP, &refusal) ||
            fail(error, "the board has a setting that this release cannot read"));
}

/* The board rounds whole nanoseconds to ticks. Rounding twice may miss the tick that is nearest to
 * what the user wrote, and then the nanoseconds of that tick are sent instead. */
static int64_t period_on_nearest_tick(const struct assignment *assignment, int64_t period_ns,
                                      uint32_t clock_hz) {
    bool is_rate = strcmp(assignment->name, "rate") == 0;
    long double wanted;
    struct error never;
    quantity_parse(assignment->text, is_rate ? DIMENSION_FREQUENCY : DIMENSION_TIME, NULL, &wanted,
                   &never);
    long double exact = is_rate ? clock_hz / wanted : clock_hz * wanted;
    long double below = floorl(exact);
    long double halfway = is_rate ? below * (below + 1) / (below + 0.5L) : below + 0.5L;
    long double ticks = fmaxl(1, below + (exact >= halfway));
    bool rounds_alike = fabsl(period_ns * 1e-9L * clock_hz - ticks) < 0.49L;
    return rounds_alike ? period_ns : llroundl(ticks * 1e9L / clock_hz);
}

static bool explain_period(const struct client *client, const struct settings *wanted,
                           struct error *error) {
    bool too_fast = client->refusal.reason == REFUSED_TOO_LOW;
    bool could_be_leaner = wanted->value[SETTING_WITNESS] || !wanted->value[SETTING_ORDER];
    long double clock_hz = client->info.clock_hz;
    long double period = fmaxl(1, roundl(client->refusal.limit * 1e-9L * clock_hz)) / clock_hz;
    return fail_usage(error,
                      "the board cannot sustain that rate with these settings: the %s is %s "
                      "(a period of %s)%s",
                      too_fast ? "highest" : "lowest",
                      quantity_format(1 / period, DIMENSION_FREQUENCY, NULL, 7).text,
                      quantity_format(period, DIMENSION_TIME, NULL, 7).text,
                      too_fast && could_be_leaner ? "; a fixed order with witness off allows more"
                                                  : "");
}

bool client_explain_refusal(const struct client *client, const struct settings *wanted,
                            const char *dashes, struct error *error) {
    const struct refusal *refusal = &client->refusal;
    enum setting setting = setting_with_id(refusal->setting);
    if (setting == SETTING_COUNT) {
        return false;
    }
    if (refusal->reason != REFUSED_TOO_LOW && refusal->reason != REFUSED_TOO_HIGH) {
        error->status = EXIT_USAGE;
        return fail_within(error, "%s%s", dashes, setting_name(setting));
    }
    if (setting == SETTING_PERIOD) {
        return explain_period(client, wanted, error);
    }
    struct scale scale = scale_of(wanted);
    bool too_many_rows = setting == SETTING_ROW_RATE && refusal->reason == REFUSED_TOO_HIGH;
    return fail_usage(
        error, "the board cannot sustain %s%s %s with these settings: the %s is %s%s", dashes,
        setting_name(setting), setting_format(setting, wanted->value[setting], &scale).text,
        refusal->reason == REFUSED_TOO_LOW ? "lowest" : "highest",
        setting_format(setting, refusal->limit, &scale).text,
        too_many_rows ? "; a row needs a sample, and the link carries 11000 a second" : "");
}

static bool send_changes(struct client *client, const struct settings *present,
                         const struct settings *wanted, const char *dashes, struct error *error) {
    struct setting_entry entries[SETTING_COUNT];
    struct settings board = *present; /* as the entries so far leave it */
    size_t count = 0;
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        if (wanted->value[setting] != board.value[setting]) {
            entries[count++] = setting_entry_of(setting, wanted->value[setting]);
            settings_change(&board, setting, wanted->value[setting]);
        }
    }
    if (count > MAX_ENTRIES) {
        return fail_usage(error, "at most %d settings can change at once", MAX_ENTRIES);
    }
    return count == 0 ||
           client_request(client, REQUEST_SET, entries, count * sizeof *entries, error) ||
           client_explain_refusal(client, wanted, dashes, error);
}

bool client_await_settings(struct client *client, struct error *error) {
    /* The largest change takes 285 steps of 9 samples, which is 26 s at the lowest rate. */
    const double patience_s = 60, ask_every_s = 0.005;
    const double deadline = client_now(client) + patience_s;
    while (client_get_info(client, error)) {
        if (!(client->info.state & BOARD_ADJUSTING)) {
            return true;
        }
        if (client_now(client) > deadline) {
            return fail(error, "the board took the harmonics, but is still bringing them in");
        }
        if (!client_poll(client, ask_every_s, error)) {
            return false;
        }
    }
    return false;
}

bool client_assign(struct client *client, const struct assignment *assignments, size_t count,
                   const char *dashes, struct settings *settings, struct error *error) {
    if (!client_get_settings(client, settings, error)) {
        return false;
    }
    struct settings wanted = *settings;
    if (!settings_assign(&wanted, assignments, count, dashes, NULL, error)) {
        return false;
    }
    for (size_t i = count; i-- > 0;) {
        if (setting_with_name(assignments[i].name) == SETTING_PERIOD) {
            int64_t *period = &wanted.value[SETTING_PERIOD];
            *period = period_on_nearest_tick(&assignments[i], *period, client->info.clock_hz);
            break;
        }
    }
    if (!send_changes(client, settings, &wanted, dashes, error)) {
        return false;
    }
    *settings = wanted;
    if (!client_await_settings(client, error)) {
        return false;
    }
    if (wanted.value[SETTING_AUTO_RATE]) {
        settings->value[SETTING_PERIOD] =
            llround(1e9 * client->info.period_ticks / client->info.clock_hz);
    }
    return true;
}

void note_lowered_rate(const struct settings *settings) {
    struct settings defaults;
    settings_set_defaults(&defaults);
    double usual = 1e9 / (double)defaults.value[SETTING_PERIOD];
    double rate = 1e9 / (double)settings->value[SETTING_PERIOD];
    if (settings->value[SETTING_AUTO_RATE] && rate < usual) {
        fprintf(stderr, "These settings do not fit at %s, so the board samples at %s.\n",
                quantity_format(usual, DIMENSION_FREQUENCY, NULL, 6).text,
                quantity_format(rate, DIMENSION_FREQUENCY, NULL, 6).text);
    }
}

size_t option_assignments(const struct arguments *arguments,
                          struct assignment assignments[MAX_GIVEN_OPTIONS]) {
    size_t count = 0;
    for (size_t i = 0; i < arguments->given_count; i++) {
        const struct given_option *option = &arguments->given[i];
        if (setting_with_name(option->spec.name) != SETTING_COUNT &&
            option->text == option_text(arguments, option->spec.name)) {
            assignments[count++] = (struct assignment){option->spec.name, option->text};
        }
    }
    return count;
}
