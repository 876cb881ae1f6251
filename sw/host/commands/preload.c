/* `subnyq preload`: writes settings for the block RAM of a subnyq_system without flash. */
#include <inttypes.h>
#include <string.h>

#include "registers.h"
#include "sw/host/cli/arguments.h"
#include "sw/host/count.h"
#include "sw/host/files/output.h"
#include "sw/lib/protocol/stored.h"

static bool run_preload(const struct arguments *arguments, struct error *error) {
    struct settings settings;
    struct output output;
    settings_set_defaults(&settings);
    if (!option_settings(arguments, &settings, error) ||
        !output_open(&output, option_text(arguments, "out"), error)) {
        return false;
    }
    struct frame frame = {.version = STORE_VERSION, .type = STORE_TYPE};
    settings_pack(&settings, &frame);
    frame_seal(&frame);

    uint32_t rom[ROM_BYTES / sizeof(uint32_t)];
    _Static_assert(FRAME_OVERHEAD + SETTING_COUNT * sizeof(struct setting_entry) <= sizeof rom,
                   "the ROM must hold every setting");
    memset(rom, 0xFF, sizeof rom);
    memcpy(rom, &frame, frame_size(&frame));
    for (size_t i = 0; i < COUNT(rom); i++) {
        fprintf(output.stream, "%08" PRIx32 "\n", rom[i]);
    }
    return output_commit(&output, error);
}

static const struct command preload_command = {
    .name = "preload",
    .summary = "write settings for an FPGA design of your own",
    .usage = "[OPTIONS]",
    .description =
        "Writes the file for the parameter SETTINGS_FILE of subnyq_system. Settings that are "
        "not given keep their defaults.\n"
        "Only the firmware knows what fits a build. If it refuses the settings, the system starts "
        "with the defaults and its status shows `lost`.",
    .example = "subnyq preload --rate 50kHz --reverse on --out settings.hex",
    .options = {out_options},
    .takes_setting = takes_every_setting,
    .run = run_preload,
};
REGISTER_COMMAND(preload_command)
