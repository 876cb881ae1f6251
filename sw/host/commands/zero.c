/* `subnyq zero`: declares the present position. */
#include "sw/host/link/live.h"

static bool zero(struct live *live, struct error *error) {
    int64_t position;
    return live_position_operand(live, &position, error) &&
           client_request(&live->client, REQUEST_PRESET, &position, sizeof position, error);
}

static bool run_zero(const struct arguments *arguments, struct error *error) {
    return live_run(arguments, zero, error);
}

static const struct command zero_command = {
    .name = "zero",
    .summary = "declare the present position, and clear `lost`",
    .usage = "--port DEVICE [POSITION]",
    .description = "Makes the position at the latest sample POSITION, or 0.",
    .example = "subnyq zero --port /dev/ttyUSB1\n"
               "subnyq zero --port /dev/ttyUSB1 -12.5mm",
    .max_operands = 1,
    .options = {port_options},
    .run = run_zero,
};
REGISTER_COMMAND(zero_command)
