/* The option --bandwidth, which smooths results on this computer and is no setting of the board. */
#ifndef HOST_CLI_BANDWIDTH_H
#define HOST_CLI_BANDWIDTH_H

#include "sw/host/cli/arguments.h"

extern const struct option_spec bandwidth_options[];

/* Gives 0 for `off`, and where the option is absent. */
bool option_bandwidth(const struct arguments *arguments, double *hertz, struct error *error);

/* Refuses more than half of the rate at which the filter gets its inputs. */
bool bandwidth_check(double hertz, double input_rate, struct error *error);

#endif
