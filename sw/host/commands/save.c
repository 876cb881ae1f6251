/* `subnyq save`: keeps a board's settings in its flash. */
#include <stdio.h>

#include "sw/host/link/live.h"
#include "sw/lib/subnyq.h"

static bool save(struct live *live, struct error *error) {
    if (!client_request(&live->client, REQUEST_SAVE, NULL, 0, error)) {
        return false;
    }
    fputs("Saved: the board will start with these settings.\n", stderr);
    if (live->client.info.flags & SUBNYQ_LOST) {
        fputs("The track is lost at present, until you zero or home it.\n", stderr);
    }
    return true;
}

static bool run_save(const struct arguments *arguments, struct error *error) {
    return live_run(arguments, save, error);
}

static const struct command save_command = {
    .name = "save",
    .summary = "keep a board's settings and calibration in its flash",
    .usage = "--port DEVICE",
    .description = "Returns once the flash has been written and read back. Tracking goes on "
                   "meanwhile, and a power cut leaves either the old settings or the new.",
    .example = "subnyq save --port /dev/ttyUSB1",
    .options = {port_options},
    .run = run_save,
};
REGISTER_COMMAND(save_command)
