/* The tracker's public functions. docs/tracking.md explains the method. */
#include "subnyq.h"

enum { MARGIN_STEPS = SUBNYQ_STEPS_PER_PERIOD * 2 / 5, AUTO_ORDERS = 5 };

bool subnyq_plan_witnesses(struct subnyq_config *config, uint32_t frame_ticks) {
    if (config->period_ticks < 2 * frame_ticks + SUBNYQ_WITNESS_SLOTS) {
        return false;
    }
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        config->witness_ticks[slot] = config->period_ticks / 2 + slot - SUBNYQ_WITNESS_SLOTS / 2;
    }
    return true;
}

bool subnyq_init(struct subnyq_tracker *tracker, const struct subnyq_config *config) {
    if (config->order > SUBNYQ_ORDER_MAX || config->max_speed < 0 || config->max_acceleration < 0) {
        return false;
    }
    *tracker = (struct subnyq_tracker){.config = *config};
    return true;
}

static uint64_t size_of(int64_t value) {
    return value < 0 ? -(uint64_t)value : (uint64_t)value;
}

static bool beyond(int64_t value, int64_t limit) {
    return limit != 0 && size_of(value) > (uint64_t)limit;
}

static unsigned best_order(const struct subnyq_tracker *tracker) {
    unsigned best = 3;
    for (unsigned order = 2; order <= AUTO_ORDERS; order++) {
        best = tracker->score[order] < tracker->score[best] ? order : best;
    }
    return best;
}

static void step(struct subnyq_tracker *tracker, uint32_t word) {
    uint64_t *difference = tracker->difference;
    unsigned order = tracker->config.order ? tracker->config.order : best_order(tracker);
    uint64_t move = 0;
    for (unsigned i = 1; i < order; i++) {
        move += difference[i];
    }
    int32_t residual = tracker->started ? (int16_t)(word - tracker->phase - move) : 0;
    tracker->started = true;
    tracker->phase = (uint16_t)word;

    uint64_t next = difference[0] + move + (uint64_t)residual;
    for (unsigned i = 0; i <= SUBNYQ_ORDER_MAX; i++) {
        uint64_t previous = difference[i];
        difference[i] = next;
        tracker->score[i] += ((uint32_t)size_of((int64_t)next) - tracker->score[i] / 4);
        next -= previous;
    }

    struct subnyq_state *state = &tracker->state;
    *state = (struct subnyq_state){(int64_t)difference[0], (int64_t)difference[1],
                                   (int64_t)difference[2], residual, state->flags & SUBNYQ_LOST};
    if (beyond(residual, MARGIN_STEPS)) {
        state->flags |= SUBNYQ_MARGIN;
    }
    if (beyond(state->velocity, tracker->config.max_speed) ||
        beyond(state->acceleration, tracker->config.max_acceleration)) {
        state->flags |= SUBNYQ_LIMIT | SUBNYQ_LOST;
    }
    if (word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD)) {
        state->flags |= SUBNYQ_NO_SIGNAL | SUBNYQ_LOST;
    }
    if (word & SUBNYQ_SAMPLE_CLIPPED) {
        state->flags |= SUBNYQ_CLIPPED;
    }
}

uint32_t subnyq_track(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                      size_t count) {
    uint32_t flags = 0;
    for (size_t i = 0; i < count; i++) {
        step(tracker, samples[i].word);
        flags |= tracker->state.flags;
    }
    return flags;
}

uint32_t subnyq_unwrap(struct subnyq_tracker *tracker, const uint16_t *phases, int64_t *positions,
                       size_t count) {
    uint32_t flags = 0;
    for (size_t i = 0; i < count; i++) {
        step(tracker, phases[i]);
        positions[i] = tracker->state.position;
        flags |= tracker->state.flags;
    }
    return flags;
}

void subnyq_preset(struct subnyq_tracker *tracker, int64_t position) {
    tracker->difference[0] = (uint64_t)position;
    tracker->state.position = position;
    tracker->state.flags &= ~(uint32_t)SUBNYQ_LOST;
}

void subnyq_lose(struct subnyq_tracker *tracker) {
    tracker->state.flags |= SUBNYQ_LOST;
}

void subnyq_gap(struct subnyq_tracker *tracker) {
    for (unsigned i = 1; i <= SUBNYQ_ORDER_MAX; i++) {
        tracker->difference[i] = 0;
    }
    tracker->started = false;
    subnyq_lose(tracker);
}
