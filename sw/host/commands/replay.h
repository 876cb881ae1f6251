/* What a board does with each sample, on the host: converter, conditioner and tracker. */
#ifndef HOST_COMMANDS_REPLAY_H
#define HOST_COMMANDS_REPLAY_H

#include "sw/client/error.h"
#include "sw/host/files/circle.h"
#include "sw/host/harmonics/series.h"
#include "sw/host/timebase.h"
#include "sw/lib/signal/conditioner.h"
#include "sw/lib/signal/ring.h"

struct replay {
    struct conditioner conditioner;
    struct ring ring;
    uint32_t samples; /* so far; wraps */
    struct subnyq_tracker tracker;
    const struct correction *correction; /* NULL for none; may be set after replay_begin() */
    uint16_t phase, magnitude;           /* of the latest sample, as the tracker got them */
};

/* The settings that make a difference here. */
bool replay_takes_setting(enum setting setting);

bool replay_begin(struct replay *replay, const struct settings *settings, struct timebase timebase,
                  struct error *error);

/* `pair` is as capture_read() gives it. */
struct row replay_next(struct replay *replay, struct pair pair);

#endif
