/* Every mode but the paper's: the state machine over the loops, the witnesses and the joins.
 * docs/tracking.md has its diagram. */
#ifndef SUBNYQ_TRACKER_STAGES_H
#define SUBNYQ_TRACKER_STAGES_H

#include "bridge.h"
#include "budget.h"
#include "follower.h"
#include "join.h"
#include "reading.h"
#include "slip_watch.h"

enum stage {
    STAGE_STEADY,    /* samples lie where the filter predicts */
    STAGE_FOLLOWING, /* they do not, and the order in use follows them */
    STAGE_BRIDGING,  /* a few did not, and may have been a spike */
    STAGE_STARTING,  /* the first samples, which give a speed modulo whole periods */
    STAGE_GAP,       /* nothing can be followed: coasting until the next stretch */
    STAGE_WAITING,   /* for a signal, with no count to carry over */
};

/* Names that end in `_at` are sample numbers. */
struct stages {
    enum stage stage;
    uint32_t status;    /* the flags that stand */
    uint32_t due_at;    /* the next decision that time alone brings */
    uint32_t shown;     /* the history's position for that of the reading */
    uint32_t word;      /* of the latest sample */
    uint32_t absent;    /* the bits of a word that mean no signal */
    uint32_t dim_below; /* the filter's, in a gap that a dim sample began */
    struct filter filter;
    struct spikes spikes;
    struct witnesses witnesses;
    struct history history;
    struct follower follower;
    struct bridge bridge;
    struct join join;
    struct slip_watch slip_watch;
    struct budget budget;

    uint32_t witness_every;
    struct parabola left; /* the filter where steady motion last ended, */
    uint32_t left_at, followed_at, awake_at;
    uint32_t origin_at;       /* positions count from here, until the speed is known */
    uint32_t on_confirmation; /* flags to raise then */
    bool knows_speed;         /* witnesses have confirmed it, or there are none */
    bool shows_bridge;
    bool is_slow; /* the rate is under SMOOTHING_FROM_HZ */
    enum {
        FRESH,
        LATE,
        COUNTING
    } count; /* no sample yet; no signal at first, and no count yet */
    int64_t first_position;
};

void stages_init(struct stages *self, const struct subnyq_config *config,
                 const struct subnyq_timing *timing, struct sample_rate rate);

/* All but the loops. Takes the next sample if they could not, draws the consequences of the latest,
 * and returns its own flags. */
uint32_t stages_take_slowly(struct stages *self, struct reading *reading, struct run *run,
                            bool takes_next);

/* Takes 1 to `count` samples, and returns how many. */
uint32_t stages_track(struct stages *self, struct reading *reading,
                      const struct subnyq_sample *samples, uint32_t count);

/* Whether the reading is of measured samples, at a speed that is taken to be right. */
static inline bool stages_is_measuring(const struct stages *self) {
    return self->stage <= STAGE_BRIDGING && self->knows_speed && !self->join.is_open;
}

/* The position has been declared. Returns false if the latest sample had no signal to declare it
 * by. */
bool stages_preset(struct stages *self, int64_t position);

/* Samples are missing before the next one. */
void stages_gap(struct stages *self);

void stages_set_budget(struct stages *self, struct budget budget);

#endif
