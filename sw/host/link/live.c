#include "sw/host/link/live.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sw/host/advice/calibration_limits.h"
#include "sw/host/cli/bandwidth.h"
#include "sw/lib/protocol/flags.h"
#include "sw/lib/subnyq.h"

/* Long enough for a simulated board on a busy machine. */
static const double PATIENCE_S = 5;
static const double POLL_S = 0.05;

const struct option_spec port_options[] = {
    {"port", "DEVICE",
     "the board's serial port, or what `sim --serve` printed; default: $SUBNYQ_PORT", false},
    {0},
};

const struct option_spec stream_options[] = {
    {"duration", "TIME", "stop after so long on the board's clock; default: at Ctrl-C", false},
    {"zero", NULL, "first make the present position 0, which clears `lost`", false},
    {0},
};

static bool greet(struct live *live, struct error *error) {
    struct client *client = &live->client;
    client_init(client, serial_transport(&live->serial), PATIENCE_S);
    /* The board would take a number that an earlier command used last for a retry. */
    client->sequence = (uint16_t)(uint64_t)(client_now(client) * 1e6);
    if (!client_get_info(client, error) || !client_get_settings(client, &live->settings, error)) {
        return fail_within(error, "no contact on %s", live->serial.path);
    }
    live->scale = scale_of(&live->settings);
    return true;
}

bool live_open(struct live *live, const struct arguments *arguments, struct error *error) {
    *live = (struct live){.arguments = arguments, .duration = INFINITY};
    const char *given = option_text(arguments, "port");
    const char *port = given ? given : getenv("SUBNYQ_PORT");
    if (!port || !*port) {
        return fail_usage(error, "give the board's serial port with --port, or in SUBNYQ_PORT");
    }
    if (!option_quantity(arguments, "duration", DIMENSION_TIME, NULL, POSITIVE, &live->duration,
                         error)) {
        return false;
    }
    if (!serial_open(&live->serial, port, error)) {
        return !given && fail_within(error, "SUBNYQ_PORT");
    }
    if (!greet(live, error)) {
        live_close(live);
        return false;
    }
    return true;
}

void live_close(struct live *live) {
    serial_close(&live->serial);
}

bool live_run(const struct arguments *arguments, bool (*work)(struct live *, struct error *),
              struct error *error) {
    struct live live;
    if (!live_open(&live, arguments, error)) {
        return false;
    }
    bool done = work(&live, error);
    live_close(&live);
    return done;
}

static struct short_text text_among(const struct settings *settings, enum setting setting) {
    struct scale scale = scale_of(settings);
    return as_one_word(setting_format(setting, settings->value[setting], &scale));
}

/* Texts are compared, since a new pitch changes a speed that is kept in periods. */
static void tell_changes(const struct settings *before, const struct settings *after,
                         const struct assignment *left_out, size_t count) {
    bool is_left_out[SETTING_COUNT + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        is_left_out[setting_with_name(left_out[i].name)] = true;
    }
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        struct short_text was = text_among(before, setting), is = text_among(after, setting);
        if (!is_left_out[setting] && strcmp(was.text, is.text) != 0) {
            char message[256];
            snprintf(message, sizeof message, "%s=%s (was %s)", setting_name(setting), is.text,
                     was.text);
            tell_user(count ? "Also changed: " : "Changed on the board: ", message);
        }
    }
}

static bool change_settings(struct live *live, const struct assignment *assignments, size_t count,
                            const char *dashes, bool tells_all, struct error *error) {
    struct client *client = &live->client;
    struct settings present, wanted;
    uint32_t flags = client->info.flags;
    if (!client_resolve(client, assignments, count, dashes, &present, &wanted, error) ||
        !client_apply(client, &present, &wanted, dashes, error)) {
        return false;
    }
    live->settings = wanted;
    live->scale = scale_of(&wanted);
    note_lowered_rate(&wanted);
    tell_changes(&present, &wanted, assignments, tells_all ? 0 : count);
    if (client->info.flags & ~flags & SUBNYQ_LOST && !option_text(live->arguments, "zero")) {
        tell_user(
            "", "The change interrupted sampling, so the track is lost until you zero or home it.");
    }
    return true;
}

bool live_assign(struct live *live, const struct assignment *assignments, size_t count,
                 const char *dashes, struct error *error) {
    return change_settings(live, assignments, count, dashes, false, error);
}

static bool check_sampling(const struct board_info *info, struct error *error) {
    return info->state & BOARD_SAMPLING ||
           fail(error, "the board is not sampling%s",
                info->state & BOARD_ADC_READY ? "" : ": its ADC does not answer");
}

bool live_plan(struct live *live, struct error *error) {
    struct client *client = &live->client;
    struct assignment assignments[MAX_GIVEN_OPTIONS];
    const size_t count = option_assignments(live->arguments, assignments);
    const bool with_burst = option_text(live->arguments, "burst") != NULL;
    double bandwidth;
    struct settings present;
    struct trial trial = {0};
    if (!option_bandwidth(live->arguments, &bandwidth, error) ||
        !check_sampling(&client->info, error)) {
        return false;
    }
    if ((count != 0 || with_burst || bandwidth > 0) &&
        !(client_resolve(client, assignments, count, "--", &present, &live->settings, error) &&
          client_try(client, &present, &live->settings, with_burst, &trial, error))) {
        return false;
    }
    if (trial.period_ticks == 0 &&
        !((count == 0 || change_settings(live, assignments, count, "--", true, error)) &&
          client_get_trial(client, &trial, error))) {
        return false;
    }
    live->scale = scale_of(&live->settings);
    live->planned = client->info;
    live->planned.period_ticks = trial.period_ticks;
    live->planned.stride = trial.stride;
    const bool wants_all =
        live->settings.value[SETTING_ROW_RATE] == ROW_RATE_ALL && !live->needs_codes;
    return row_feed_plan(&live->feed, &trial, client->info.clock_hz, bandwidth, wants_all, error);
}

bool live_prepare(struct live *live, struct error *error) {
    struct assignment assignments[MAX_GIVEN_OPTIONS];
    size_t count = option_assignments(live->arguments, assignments);
    const int64_t zero = 0;
    return check_sampling(&live->client.info, error) &&
           (count == 0 || change_settings(live, assignments, count, "--", true, error)) &&
           (!option_text(live->arguments, "zero") ||
            client_request(&live->client, REQUEST_PRESET, &zero, sizeof zero, error));
}

bool live_stream(struct live *live, enum stream_mode mode, uint32_t min_stride,
                 struct listener listener, struct error *error) {
    struct client *client = &live->client;
    if (!client_stream(client, mode, min_stride, error)) {
        return false;
    }
    client->listener = listener;
    live->hellos = client->hellos;
    live->row_seen_at = client_now(client);
    return true;
}

bool live_poll(struct live *live, struct error *error) {
    struct client *client = &live->client;
    if (!client_poll(client, POLL_S, error)) {
        return false;
    }
    if (client->hellos != live->hellos) {
        return fail(error, "the board restarted");
    }
    if (client->latest.sample != live->sample) {
        live->sample = client->latest.sample;
        live->row_seen_at = client_now(client);
    }
    /* Bytes that wait, after this process was held up, are no silence. */
    bool silent = client->unread_end == 0 || client->heard_at - live->row_seen_at > 2 * PATIENCE_S;
    return !silent || client_now(client) - live->row_seen_at < PATIENCE_S ||
           fail(error, "the board has sent no rows for %g s", PATIENCE_S);
}

void live_stop_stream(struct live *live) {
    struct client counted = live->client;
    struct error ignored;
    live->client.listener = (struct listener){0};
    live->client.patience_s = PATIENCE_S / 5;
    client_stream(&live->client, STREAM_OFF, 1, &ignored);
    live->client.patience_s = counted.patience_s;
    live->client.lost_rows = counted.lost_rows;
    live->client.lost_frames = counted.lost_frames;
    live->client.receiver.skipped = counted.receiver.skipped;
}

void live_explain_calibration(struct live *live, uint32_t flags) {
    struct error ignored;
    if (flags & FLAG_CALIBRATION && client_get_info(&live->client, &ignored)) {
        calibration_limits_print(stderr, live->client.info.measured, &live->settings);
    }
}

bool live_position_operand(const struct live *live, int64_t *steps, struct error *error) {
    long double periods = 0;
    const char *text = live->arguments->operand_count ? live->arguments->operands[0] : "0";
    if (!quantity_parse(text, DIMENSION_TRAVEL, &live->scale, &periods, error)) {
        return false;
    }
    if (fabsl(periods) >= INT64_MAX / SUBNYQ_STEPS_PER_PERIOD) {
        return fail_usage(error, "'%s' is beyond the 2^47 periods that a position holds", text);
    }
    *steps = llroundl(periods * SUBNYQ_STEPS_PER_PERIOD);
    return true;
}

struct short_text live_setting_text(const struct live *live, const char *name) {
    const struct board_info *info = &live->client.info;
    enum setting setting = setting_with_name(name);
    long double rate = (long double)info->clock_hz / info->period_ticks;
    int64_t value =
        setting == SETTING_PERIOD ? llroundl(1e9L / rate) : live->settings.value[setting];
    return as_one_word(strcmp(name, "rate") == 0
                           ? quantity_format(rate, DIMENSION_FREQUENCY, NULL, 9)
                           : setting_format(setting, value, &live->scale));
}

void live_print_setting(const struct live *live, const char *name) {
    printf("%s=%s\n", name, live_setting_text(live, name).text);
}
