/* `--harmonics auto`: reads a recording ahead, and decides how to correct it. */
#ifndef HOST_TRACK_PERIODIC_ERROR_H
#define HOST_TRACK_PERIODIC_ERROR_H

#include "sw/host/harmonics/harmonics.h"
#include "sw/host/track/reading.h"

struct periodic_error {
    struct harmonics learnt;
    bool holds_ellipse; /* the fitted one serves throughout, and its drift is not followed */
    bool loses_count;   /* with the correction, the track is lost sooner than without */
    bool is_corrected;
};

/* If it is safe to correct, changes `setup` to do so; that then points into `periodic`. */
bool periodic_error_learn(struct periodic_error *periodic, struct reading_setup *setup,
                          struct error *error);

#endif
