/* Finds the whole periods between the phases of a recording, with the whole of it in view. Memory
 * is fixed and time is linear. No I/O, and no state but the caller's. See docs/recordings.md. */
#ifndef HOST_TRACK_UNWRAP_H
#define HOST_TRACK_UNWRAP_H

#include "sw/host/track/unwrap_types.h"

/* Reads the source a few times, and gives each sample to the sink once. Fails only if one of them
 * does, or when out of memory. */
bool unwrap(const struct phase_source *source, const struct unwrap_options *options,
            const struct position_sink *sink, struct unwrap_report *report, struct error *error);

#endif
