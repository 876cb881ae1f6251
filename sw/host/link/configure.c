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
    if (refusal->reason == REFUSED_NOT_BUILT) {
        return fail_usage(error,
                          "%s%s: the board's bitstream lacks this output; `make flash "
                          "BOARD=icebreaker OUTPUT=%s` builds and loads the one that has it",
                          dashes, setting_name(setting),
                          setting == SETTING_SERIAL ? "serial" : "abz");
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
        !too_many_rows ? ""
        : wanted->value[setting] == ROW_RATE_ALL
            ? "; all needs a lower rate, and 100 kHz at most"
            : "; a row needs a sample, and the link carries 11000 a second unless you ask for all");
}

static bool send_changes(struct client *client, enum message_type type,
                         const struct settings *present, const struct settings *wanted,
                         const char *dashes, struct error *error) {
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
    return (count == 0 && type == REQUEST_SET) ||
           client_request(client, type, entries, count * sizeof *entries, error) ||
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

bool client_resolve(struct client *client, const struct assignment *assignments, size_t count,
                    const char *dashes, struct settings *present, struct settings *wanted,
                    struct error *error) {
    if (!client_get_settings(client, present, error)) {
        return false;
    }
    *wanted = *present;
    if (!settings_assign(wanted, assignments, count, dashes, error)) {
        return false;
    }
    for (size_t i = count; i-- > 0;) {
        if (setting_with_name(assignments[i].name) == SETTING_PERIOD) {
            int64_t *period = &wanted->value[SETTING_PERIOD];
            *period = period_on_nearest_tick(&assignments[i], *period, client->info.clock_hz);
            break;
        }
    }
    return true;
}

static void take_automatic_period(struct settings *settings, uint32_t ticks, uint32_t clock_hz) {
    if (settings->value[SETTING_AUTO_RATE]) {
        settings->value[SETTING_PERIOD] = llround(1e9 * ticks / clock_hz);
    }
}

bool client_apply(struct client *client, const struct settings *present, struct settings *wanted,
                  const char *dashes, struct error *error) {
    if (!send_changes(client, REQUEST_SET, present, wanted, dashes, error) ||
        !client_await_settings(client, error)) {
        return false;
    }
    take_automatic_period(wanted, client->info.period_ticks, client->info.clock_hz);
    return true;
}

bool client_assign(struct client *client, const struct assignment *assignments, size_t count,
                   const char *dashes, struct settings *settings, struct error *error) {
    struct settings wanted;
    if (!client_resolve(client, assignments, count, dashes, settings, &wanted, error) ||
        !client_apply(client, settings, &wanted, dashes, error)) {
        return false;
    }
    *settings = wanted;
    return true;
}

bool client_try(struct client *client, const struct settings *present, struct settings *wanted,
                bool with_burst, struct trial *trial, struct error *error) {
    *trial = (struct trial){0};
    if (!send_changes(client, with_burst ? REQUEST_TRY_BURST : REQUEST_TRY, present, wanted, "--",
                      error)) {
        return client->refusal.reason == REFUSED_UNKNOWN_REQUEST;
    }
    if (!frame_unpack(&client->reply, trial, sizeof *trial) || !trial->period_ticks ||
        !trial->stride) {
        return fail(error, "the board sent a malformed trial");
    }
    take_automatic_period(wanted, trial->period_ticks, client->info.clock_hz);
    return true;
}

bool client_get_trial(struct client *client, struct trial *trial, struct error *error) {
    /* A least stride of 0, not 1, so that the board keeps its own timebase: see docs/protocol.md.
     */
    if (!client_stream(client, STREAM_OFF, 0, error) || !client_get_info(client, error)) {
        return false;
    }
    *trial = (struct trial){client->info.period_ticks, client->info.stride, 0};
    return trial->stride != 0 || fail(error, "the board reports no stride between its rows");
}

void note_lowered_rate(const struct settings *settings) {
    struct settings defaults;
    settings_set_defaults(&defaults);
    double usual = 1e9 / (double)defaults.value[SETTING_PERIOD];
    double rate = 1e9 / (double)settings->value[SETTING_PERIOD];
    if (settings->value[SETTING_AUTO_RATE] && rate < usual) {
        char message[256];
        snprintf(message, sizeof message,
                 "These settings do not fit at %s, so the board samples at %s.",
                 quantity_format(usual, DIMENSION_FREQUENCY, NULL, 6).text,
                 quantity_format(rate, DIMENSION_FREQUENCY, NULL, 6).text);
        tell_user("", message);
    }
}
