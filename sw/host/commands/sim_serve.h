#ifndef HOST_COMMANDS_SIM_SERVE_H
#define HOST_COMMANDS_SIM_SERVE_H

#include "sw/host/commands/sim_setup.h"

/* Starts a configured board, prints the name of a pseudo-terminal, and joins that to the board's
 * UART until interrupted or until `duration` simulated seconds have passed. */
bool sim_serve(struct sim_setup *setup, double duration, struct error *error);

#endif
