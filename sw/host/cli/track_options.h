/* The options of `track`, for the command and for the Python package alike. */
#ifndef HOST_CLI_TRACK_OPTIONS_H
#define HOST_CLI_TRACK_OPTIONS_H

#include "sw/host/cli/arguments.h"
#include "sw/host/track/track.h"

/* track_options_read() also minds `bandwidth_options` and `centre_options`. */
extern const struct option_spec track_option_specs[];
extern const struct option_spec centre_options[];

/* The settings that make a difference to a recording. */
bool track_takes_setting(enum setting setting);

bool option_centre(const struct arguments *arguments, struct pair *centre, struct error *error);

bool track_options_read(struct track_options *options, const struct arguments *arguments,
                        struct error *error);

/* Completes them for a source with this timebase. */
bool track_options_fit(struct track_options *options, struct timebase timebase,
                       struct error *error);

#endif
