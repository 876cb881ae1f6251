/* Where on the true motion a simulated board's position is 0. Presets move that. */
#ifndef HOST_COMMANDS_SIM_ORIGIN_H
#define HOST_COMMANDS_SIM_ORIGIN_H

#include "sw/host/commands/sim_setup.h"

/* Whether the board may redefine its position by itself, once it runs. */
bool sim_origin_may_move(const struct settings *settings);

/* The origin from a row that is flagged `preset` on. `origin` is the one before, and `truth` the
 * row's true position, both in periods and counted the board's way. */
double sim_origin_after(const struct sim_setup *setup, const struct streamed_row *row,
                        bool was_lost, double origin, double truth);

#endif
