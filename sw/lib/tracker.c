/* The tracker's public functions, and the limits. */
#include "track_order.h"

static bool is_paper(const struct subnyq_config *config) {
    return config->order != SUBNYQ_ORDER_AUTO && config->witness_every == 0;
}

static bool is_lost(const struct subnyq_tracker *tracker) {
    return (tracker->state.flags & SUBNYQ_LOST) != 0;
}

/* The values within `reach` of `centre`, and within `limit` of 0 unless that is 0. */
TRACK_COLD static struct subnyq_window window(int32_t centre, int32_t reach, int64_t limit) {
    int32_t bound = limit != 0 && limit < RUN_SPEED ? (int32_t)limit : RUN_SPEED;
    int32_t low = centre < reach - bound ? -bound : centre - reach;
    int32_t high = centre > bound - reach ? bound : centre + reach;
    if (low > high) {
        low = high = 0;
    }
    return (struct subnyq_window){(uint32_t)low, (uint32_t)(high - low)};
}

/* A sample outside the windows is left to the careful step. The calm run would carry orders 1 and 2
 * past their limits, and its witness check holds only for a modest acceleration. */
TRACK_COLD void track_set_windows(struct subnyq_tracker *tracker) {
    const struct subnyq_config *config = &tracker->config;
    int64_t max_speed = is_lost(tracker) ? 0 : config->max_speed;
    int64_t max_acceleration = is_lost(tracker) ? 0 : config->max_acceleration;
    int32_t speed = RUN_SPEED;
    int32_t acceleration = RUN_SPEED;
    if (config->witness_every != 0) {
        speed = config->order == 1 ? MARGIN_STEPS : speed;
        acceleration = config->order == 2 ? MARGIN_STEPS : 3 * PERIOD / 2;
    }
    tracker->speeds = window(0, RUN_SPEED, max_speed);
    tracker->accelerations = window(0, RUN_SPEED, max_acceleration);
    tracker->calm_speeds = window((int32_t)tracker->cruise, speed, max_speed);
    tracker->calm_accelerations = window(0, acceleration, max_acceleration);
}

uint32_t track_signal_flags(uint32_t word) {
    uint32_t flags = 0;
    if (TRACK_RARELY(word & (NO_PHASE | SUBNYQ_SAMPLE_CLIPPED))) {
        flags |= word & NO_PHASE ? SUBNYQ_NO_SIGNAL : 0;
        flags |= word & SUBNYQ_SAMPLE_CLIPPED ? SUBNYQ_CLIPPED : 0;
    }
    return flags;
}

static bool beyond(int64_t value, int64_t limit) {
    return limit != 0 && (value > limit || value < -limit);
}

/* Returns the flags that the published velocity and acceleration earn. */
TRACK_COLD uint32_t track_check_limits(struct subnyq_tracker *tracker) {
    const struct subnyq_state *state = &tracker->state;
    int64_t before = state->velocity - state->acceleration;
    bool overflowed = before != (int32_t)before;
    if (is_lost(tracker) || !(overflowed || beyond(state->velocity, tracker->config.max_speed) ||
                              beyond(state->acceleration, tracker->config.max_acceleration))) {
        return 0;
    }
    subnyq_lose(tracker);
    return SUBNYQ_LIMIT | SUBNYQ_LOST;
}

static void choose_start(struct subnyq_tracker *tracker) {
    tracker->stage = STAGE_FRESH;
    tracker->wait = 0;
    tracker->run = is_paper(&tracker->config) ? track_paper_first : track_wait;
}

TRACK_COLD bool subnyq_init(struct subnyq_tracker *tracker, const struct subnyq_config *config) {
    if (config->order > SUBNYQ_ORDER_MAX || config->max_speed < 0 || config->max_acceleration < 0 ||
        (config->witness_every != 0 && !track_plan_is_valid(config))) {
        return false;
    }
    const struct subnyq_config copy = *config; /* which may be the tracker's own */
    *tracker = (struct subnyq_tracker){.longest_gap = track_longest_gap(&copy)};
    tracker->config = copy;
    for (unsigned i = 0; i < copy.order; i++) {
        tracker->kept[i] = UINT32_MAX;
    }
    /* Narrow enough that no motion within the order's limit passes it as an alias. */
    tracker->gate = (PERIOD / 4U) >> (copy.order > 3 ? copy.order - 3 : 0);
    tracker->lively_gate = copy.witness_every == 0           ? ROUGH_STEPS
                           : copy.order == SUBNYQ_ORDER_AUTO ? DOUBTFUL_STEPS
                                                             : MARGIN_STEPS;
    tracker->terms = copy.order == SUBNYQ_ORDER_AUTO ? AUTO_ORDERS
                     : copy.order < 3                ? 3
                                                     : copy.order;
    track_prepare_witnesses(tracker);
    choose_start(tracker);
    track_set_windows(tracker);
    return true;
}

TRACK_HOT uint32_t subnyq_track(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                                size_t count) {
    tracker->seen = 0;
    for (const struct subnyq_sample *end = count != 0 ? samples + count : samples;
         samples != end;) {
        samples = tracker->run(tracker, samples,
                               end - samples <= RUN_SAMPLES ? end : samples + RUN_SAMPLES);
    }
    return tracker->seen;
}

uint32_t subnyq_unwrap(struct subnyq_tracker *tracker, const uint16_t *phases, int64_t *positions,
                       size_t count) {
    tracker->seen = 0;
    for (size_t done = 0; done < count;) {
        if (is_paper(&tracker->config) && tracker->stage == STAGE_TRACKING) {
            done += track_paper_unwrap(tracker, phases + done, positions + done, count - done);
        }
        if (done < count) {
            const struct subnyq_sample sample = {.word = phases[done]};
            tracker->run(tracker, &sample, &sample + 1);
            positions[done++] = tracker->state.position;
        }
    }
    return tracker->seen;
}

TRACK_COLD void subnyq_preset(struct subnyq_tracker *tracker, int64_t position) {
    if (is_lost(tracker) && tracker->config.witness_every == 0) {
        track_watch_arm(tracker, PERIOD / 2);
    }
    tracker->state.position = position;
    tracker->state.flags &= ~(uint32_t)SUBNYQ_LOST;
    tracker->course.position = tracker->bridge.course.position = (uint64_t)position;
    tracker->search.origin = tracker->clock;
    if (tracker->stage == STAGE_WAITING && !(tracker->course.word & NO_PHASE)) {
        track_begin(tracker, tracker->course.word);
    }
    track_set_windows(tracker);
}

TRACK_COLD void subnyq_lose(struct subnyq_tracker *tracker) {
    tracker->state.flags |= SUBNYQ_LOST;
    track_set_windows(tracker);
}

TRACK_COLD void subnyq_gap(struct subnyq_tracker *tracker) {
    tracker->course.position = (uint64_t)tracker->state.position;
    choose_start(tracker);
    subnyq_lose(tracker);
}
