/* `subnyq get`: prints a board's settings and readings. */
#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "sw/host/advice/calibration_limits.h"
#include "sw/host/files/row_format.h"
#include "sw/host/link/live.h"
#include "sw/lib/protocol/flags.h"

static const char *referenced(const struct board_info *info) {
    return info->state & BOARD_REFERENCED ? "yes" : "no";
}

/* The released firmware ends its info before the amplitude, and cannot tell if it is referenced. */
static bool is_recent(const struct client *client) {
    return client->info_bytes > offsetof(struct board_info, amplitude);
}

static void print_state(const struct live *live) {
    const struct board_info *info = &live->client.info;
    fprintf(stderr, "board           %s, %" PRIu32 "-bit ADC%s, settings %s\n",
            quantity_format(info->clock_hz, DIMENSION_FREQUENCY, NULL, 6).text, info->adc_bits,
            info->state & BOARD_ADC_READY ? "" : " that does not answer",
            info->state & BOARD_SETTINGS_LOADED    ? "from flash at start-up"
            : info->state & BOARD_SETTINGS_REFUSED ? "in flash were unusable at start-up"
                                                   : "were the defaults at start-up");
    fprintf(stderr,
            "in effect       witness %" PRIu32 ", batch %" PRIu32 ", a row every %" PRIu32 "\n",
            info->witness_every, info->batch, info->stride);
    fprintf(stderr, "position        %s %s (%s)%s\n",
            position_format(info->position, &live->scale).text, scale_unit(&live->scale),
            status_format(info->flags).text, info->state & BOARD_HOMING ? ", homing" : "");
    if (is_recent(&live->client)) {
        fprintf(stderr, "referenced      %s\n", referenced(info));
        fprintf(stderr, "marks           %u usable, %u too wide or off their phase\n", info->marks,
                info->bad_marks);
    }
    fprintf(stderr, "link            %" PRIu32 " bytes ignored, %" PRIu32 " rows dropped\n",
            info->skipped_bytes, info->dropped_rows);
}

static bool is_asked(const struct arguments *arguments, const char *name) {
    for (size_t i = 0; i < arguments->operand_count; i++) {
        if (strcmp(arguments->operands[i], name) == 0) {
            return true;
        }
    }
    return false;
}

static bool print_named(const struct live *live, const char *name, double speed,
                        struct error *error) {
    const struct board_info *info = &live->client.info;
    if (!is_recent(&live->client) &&
        (strcmp(name, "amplitude") == 0 || strcmp(name, "referenced") == 0)) {
        return fail(error, "the board's firmware is too old to tell '%s'", name);
    }
    if (strcmp(name, "position") == 0) {
        printf("position=%s%s\n", position_format(info->position, &live->scale).text,
               scale_unit(&live->scale));
    } else if (strcmp(name, "speed") == 0) {
        printf("speed=%s\n",
               as_one_word(quantity_format(speed, DIMENSION_SPEED, &live->scale, 6)).text);
    } else if (strcmp(name, "amplitude") == 0) {
        printf("amplitude=%.1f%%\n", info->amplitude / 1e4);
    } else if (strcmp(name, "referenced") == 0) {
        printf("referenced=%s\n", referenced(info));
    } else if (strcmp(name, "status") == 0) {
        printf("status=%s\n", status_format(info->flags).text);
    } else if (setting_with_name(name) != SETTING_COUNT) {
        live_print_setting(live, name);
    } else {
        return fail_usage(error, "there is no setting named '%s'", name);
    }
    return true;
}

static bool get(struct live *live, struct error *error) {
    const struct arguments *arguments = live->arguments;
    const struct board_info *info = &live->client.info;
    double speed = 0;
    if (is_asked(arguments, "speed") && !client_measure_speed(&live->client, &speed, error)) {
        return false;
    }
    if (arguments->operand_count == 0) {
        for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
            live_print_setting(live, setting_name(setting));
        }
        fflush(stdout);
        print_state(live);
    }
    for (size_t i = 0; i < arguments->operand_count; i++) {
        if (!print_named(live, arguments->operands[i], speed, error)) {
            return false;
        }
    }
    if (info->flags & FLAG_CALIBRATION) {
        fflush(stdout);
        calibration_limits_print(stderr, info->measured, &live->settings);
    }
    if (info->flags & FLAGS_UNTRUSTED &&
        (is_asked(arguments, "position") || is_asked(arguments, "speed"))) {
        return info->flags & SUBNYQ_LOST ? fail_lost(error)
                                         : fail(error, "the position is unsure at present");
    }
    return true;
}

static bool run_get(const struct arguments *arguments, struct error *error) {
    return live_run(arguments, get, error);
}

static const struct command get_command = {
    .name = "get",
    .summary = "print a board's settings, position or status",
    .usage = "--port DEVICE [NAME...]",
    .description =
        "Prints NAME=VALUE for each name: a setting, rate, position, speed (the mean over 5 ms or "
        "more), amplitude (as a part of the ADC's full scale), referenced or status. With no "
        "name it prints every setting, in the form that `set` takes, and the board's "
        "state goes to standard error.\n"
        "Asking for a position or speed that cannot be trusted gives an exit status other than 0.",
    .example = "subnyq get --port /dev/ttyUSB1\n"
               "subnyq get --port /dev/ttyUSB1 position speed status",
    .max_operands = SIZE_MAX,
    .options = {port_options},
    .run = run_get,
};
REGISTER_COMMAND(get_command)
