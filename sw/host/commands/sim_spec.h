/* Option values of the form `KIND:key=value,key=value`, which describe what is simulated. */
#ifndef HOST_COMMANDS_SIM_SPEC_H
#define HOST_COMMANDS_SIM_SPEC_H

#include "sim/inputs/encoder.h"
#include "sw/host/cli/arguments.h"

/* Whether the text names a built-in motion, rather than a file. */
bool spec_names_motion(const char *text);

bool spec_parse_motion(const char *text, const struct scale *scale, struct motion *motion,
                       struct error *error);

bool spec_parse_encoder(const char *text, const struct scale *scale, struct encoder *encoder,
                        struct error *error);

bool spec_parse_event(const char *text, struct event *event, struct error *error);

#endif
