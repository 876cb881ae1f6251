/* What can be told without witnesses. A slip cannot be seen, but two of its marks can: residuals as
 * large as chance, and a track that is whole periods away from a far simpler motion. */
#ifndef SUBNYQ_TRACKER_SLIP_WATCH_H
#define SUBNYQ_TRACKER_SLIP_WATCH_H

#include "history.h"
#include "tuning.h"

struct slip_watch {
    uint32_t excess, clock; /* of the residuals over chance, as at that sample */
    uint32_t margin_at;
    bool is_armed; /* there has been a margin lately */
};

/* Takes the size of a residual in rough motion. Returns whether the phases look random. */
static inline bool slip_watch_sees_noise(struct slip_watch *watch, uint32_t clock, uint32_t size) {
    if (size > MARGIN) {
        watch->margin_at = clock;
        watch->is_armed = true;
    }
    uint32_t allowed = least(clock - watch->clock, HISTORY_SAMPLES) * CHANCE_RESIDUAL;
    watch->excess = greatest(watch->excess + size, allowed) - allowed;
    watch->clock = clock;
    return watch->excess > PERIOD;
}

/* Whether the phases are those of an axis at rest, or at a steady speed, while the track has it
 * moving, or accelerating. For now and then, while the watch is armed. */
static inline bool slip_watch_sees_alias(struct slip_watch *watch, const struct history *history) {
    struct parabola latest = history_parabola(history, 0);
    bool resting = !is_within(latest.velocity, PERIOD / 2);
    bool cruising = !is_within(latest.acceleration, PERIOD / 2);
    for (uint32_t back = 1; back < ALIAS_SAMPLES && (resting || cruising); back++) {
        struct parabola earlier = history_parabola(history, back);
        resting = resting && is_within(wrapped(latest.position - earlier.position), ALIAS_GATE);
        cruising = cruising && is_within(wrapped(latest.velocity - earlier.velocity), ALIAS_GATE);
    }
    watch->is_armed = history->clock - watch->margin_at < ALIAS_WATCH_SAMPLES;
    return resting || cruising;
}

/* Whether the track is back on an earlier course, but for whole periods. */
static inline bool slip_watch_sees_return(struct parabola track, struct parabola course) {
    uint32_t offset = track.position - course.position;
    return is_within(wrapped(track.velocity - course.velocity), ALIAS_GATE) &&
           is_within(wrapped(offset), JOIN_SLACK) && !is_within(offset, PERIOD / 2);
}

#endif
