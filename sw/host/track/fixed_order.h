/* One pass of the paper's method over a recording, by the library's own loop. */
#ifndef HOST_TRACK_FIXED_ORDER_H
#define HOST_TRACK_FIXED_ORDER_H

#include "sw/host/track/unwrap_types.h"

/* The method starts from rest, so it is given the motion less `start_speed`, in steps a sample. */
bool fixed_order_run(const struct phase_source *source, unsigned order, int64_t start_speed,
                     const struct position_sink *sink, bool *is_lost, struct error *error);

#endif
