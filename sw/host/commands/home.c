/* `subnyq home`: declares the position of the next reference mark. */
#include <math.h>
#include <stdio.h>

#include "sw/host/files/row_format.h"
#include "sw/host/link/homing.h"
#include "sw/host/link/interrupt.h"
#include "sw/host/link/live.h"
#include "sw/lib/protocol/flags.h"

static const char *why_not_homed(const struct board_info *before, const struct board_info *now) {
    if (now->bad_marks != before->bad_marks) {
        return "no reference mark has come, only pulses that are too wide or off their phase: "
               "check "
               "`mark-polarity` and `mark-phase`";
    }
    return now->marks != before->marks ? "marks have come, but not three that fit the scale: move "
                                         "further, or check `coded-marks` and its sign"
                                       : "no reference mark has come";
}

static bool await_mark(struct homing *homing, double timeout, struct error *error) {
    const double deadline = client_now(homing->client) + timeout;
    const struct board_info before = homing->client->info;
    bool is_homed = false;
    while (!is_homed && !interrupted() && client_now(homing->client) < deadline) {
        if (!homing_poll(homing, &is_homed, error)) {
            return false;
        }
    }
    if (!is_homed && !homing_cancel(homing, &is_homed, error)) {
        return false;
    }
    return is_homed ||
           fail(error, "%s; homing is cancelled", why_not_homed(&before, &homing->client->info));
}

static const char *advice_for(const struct settings *settings) {
    return settings->value[SETTING_CODED_MARKS]
               ? "Waiting for coded marks: move the axis over three."
           : settings_make_phase_absolute(settings)
               ? "Waiting for the signal's phase."
               : "Waiting for the reference mark: move the axis over it.";
}

static bool home(struct live *live, struct error *error) {
    const struct board_info *info = &live->client.info;
    struct homing homing;
    int64_t position;
    double timeout = INFINITY;
    if (!option_quantity(live->arguments, "timeout", DIMENSION_TIME, NULL, NOT_NEGATIVE, &timeout,
                         error) ||
        !live_position_operand(live, &position, error)) {
        return false;
    }
    interrupt_catch();
    if (!homing_begin(&homing, &live->client, position, error)) {
        return false;
    }
    fprintf(stderr, "%s\n", advice_for(&live->settings));
    if (!await_mark(&homing, timeout, error)) {
        return false;
    }
    fprintf(stderr, "Homed. The axis is now at %s %s (%s).\n",
            position_format(info->position, &live->scale).text, scale_unit(&live->scale),
            status_format(info->flags).text);
    return !(info->flags & SUBNYQ_LOST) || fail_lost(error);
}

static bool run_home(const struct arguments *arguments, struct error *error) {
    return live_run(arguments, home, error);
}

static const struct option_spec home_options[] = {
    {"timeout", "TIME", "give up waiting after so long; default: at Ctrl-C", false},
    {0},
};

static const struct command home_command = {
    .name = "home",
    .summary = "declare the position of the next reference mark, and clear `lost`",
    .usage = "--port DEVICE [POSITION]",
    .description =
        "Waits until the axis has passed a reference mark, whose position becomes "
        "POSITION, or 0. The board moves nothing: that is up to you or your controller.\n"
        "With coded marks POSITION is that of the first fixed mark, and with `origin phase` that "
        "of phase 0. If the command ends before the mark comes, in whatever way, the position "
        "stays as it was.",
    .example = "subnyq home --port /dev/ttyUSB1 --timeout 30s 100mm",
    .max_operands = 1,
    .options = {port_options, home_options},
    .run = run_home,
};
REGISTER_COMMAND(home_command)
