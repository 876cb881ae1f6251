#ifndef HOST_COMMANDS_RECORD_BURST_H
#define HOST_COMMANDS_RECORD_BURST_H

#include "sw/host/link/live.h"

extern const struct option_spec burst_options[];

/* Arms the board's burst memory, waits until it is full, and saves it as a WAV file. */
bool record_burst(struct live *live, struct error *error);

#endif
