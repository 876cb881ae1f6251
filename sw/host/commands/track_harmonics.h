/* `track --harmonics auto`: reads the capture ahead, and decides how to correct it. */
#ifndef HOST_COMMANDS_TRACK_HARMONICS_H
#define HOST_COMMANDS_TRACK_HARMONICS_H

#include "sw/host/commands/replay.h"
#include "sw/host/files/capture.h"
#include "sw/host/harmonics/harmonics.h"

struct harmonics_plan {
    struct harmonics learnt;
    bool holds_ellipse; /* the calibration stays at its final values from the first sample on */
    bool loses_count;   /* with the correction, the tracker is lost sooner than without */
    struct settings settings; /* to track with */
};

/* Every `decimation`th sample is used, and `timebase` is theirs. Leaves `capture` at its start. */
bool track_harmonics_plan(struct harmonics_plan *plan, struct capture *capture, uint64_t decimation,
                          struct timebase timebase, const struct settings *settings,
                          struct error *error);

/* NULL after a refusal. */
const struct correction *track_harmonics_correction(const struct harmonics_plan *plan);

/* To standard error. */
void track_harmonics_print_summary(const struct harmonics_plan *plan);

#endif
