/* The simulated bench as the options of `subnyq sim` describe it. */
#ifndef HOST_COMMANDS_SIM_SETUP_H
#define HOST_COMMANDS_SIM_SETUP_H

#include "sim/bench.h"
#include "sim/devices/pin_trace.h"
#include "sw/host/commands/sim_input.h"
#include "sw/host/files/output.h"

extern const struct option_spec sim_setup_options[];

struct sim_setup {
    struct sim_input input;
    struct bench bench;
    struct settings settings;
    bool sample_for_sample; /* a capture is replayed at its own rate */
    const char *flash_path;
    uint64_t flash_bytes_saved;
    struct output pins, trace;
    struct pin_trace pin_trace;
};

/* Loads the input and powers the board up. Start `setup` zeroed, and close it in any case. */
bool sim_setup_open(struct sim_setup *setup, const struct arguments *arguments,
                    struct error *error);

/* Boots the board, stops its sampling and applies the settings. */
bool sim_setup_configure(struct sim_setup *setup, const struct arguments *arguments,
                         struct error *error);

/* Writes the file of --flash, if the board has written to its flash. */
bool sim_setup_save_flash(struct sim_setup *setup, struct error *error);

/* Powers the board down, and puts the traces in place. */
bool sim_setup_commit(struct sim_setup *setup, struct error *error);

void sim_setup_close(struct sim_setup *setup);

#endif
