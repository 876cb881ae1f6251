/* `subnyq home`: declares the position of the next reference mark. */
#include <math.h>

#include "sw/host/files/results.h"
#include "sw/host/link/interrupt.h"
#include "sw/host/link/live.h"

static const double ASK_EVERY_S = 0.05;

static bool await_mark(struct live *live, double timeout, struct error *error) {
    struct client *client = &live->client;
    double deadline = client_now(client) + timeout;
    uint32_t hellos = client->hellos;
    for (uint64_t samples = client->info.samples; client_get_info(client, error);) {
        if (client->hellos != hellos || client->info.samples < samples) {
            return fail(error, "the board restarted before a mark came");
        }
        if (!(client->info.state & BOARD_HOMING)) {
            return true;
        }
        if (interrupted() || client_now(client) > deadline) {
            return fail(error, "no reference mark has come; the board still waits for one");
        }
        samples = client->info.samples;
        if (!client_poll(client, ASK_EVERY_S, error)) {
            return false;
        }
    }
    return false;
}

static bool home(struct live *live, struct error *error) {
    const struct board_info *info = &live->client.info;
    int64_t position;
    double timeout = INFINITY;
    if (!option_quantity(live->arguments, "timeout", DIMENSION_TIME, NULL, NOT_NEGATIVE, &timeout,
                         error) ||
        !live_position_operand(live, &position, error) ||
        !client_request(&live->client, REQUEST_HOME, &position, sizeof position, error)) {
        return false;
    }
    interrupt_catch();
    fputs("Waiting for the reference mark: move the axis over it.\n", stderr);
    if (!await_mark(live, timeout, error)) {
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
    .description = "Waits until the axis has passed a reference mark, whose position becomes "
                   "POSITION, or 0. The board moves nothing: that is up to you or your controller.",
    .example = "subnyq home --port /dev/ttyUSB1 --timeout 30s 100mm",
    .max_operands = 1,
    .options = {port_options, home_options},
    .run = run_home,
};
REGISTER_COMMAND(home_command)
