/* What `subnyq sim` puts on the ADC's inputs: an encoder on a motion, or a recording. */
#ifndef HOST_COMMANDS_SIM_INPUT_H
#define HOST_COMMANDS_SIM_INPUT_H

#include "sim/inputs/encoder.h"
#include "sim/inputs/playback.h"
#include "sw/host/cli/arguments.h"
#include "sw/host/files/ring_watch.h"

extern const struct option_spec sim_input_options[];

struct sim_input {
    struct analog *analog;
    bool is_capture;
    bool is_shapeless;      /* see SHAPE_NONE */
    struct encoder encoder; /* with a capture, only its trigger events count */
    struct playback playback;
    struct ring_watch ring; /* of a capture */
    double duration;
};

/* Start `input` zeroed, and call sim_input_free() even after a failure. */
bool sim_input_load(struct sim_input *input, const struct arguments *arguments,
                    const struct scale *scale, struct error *error);

/* The true position in periods; for a capture, what plain unwrapping at its full rate gives. */
double sim_input_position(struct sim_input *input, double time);

void sim_input_free(struct sim_input *input);

#endif
