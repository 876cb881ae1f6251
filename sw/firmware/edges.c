#include "sw/firmware/edges.h"

#include "sw/firmware/drivers/build.h"
#include "sw/firmware/latches.h"
#include "sw/firmware/reference.h"

#define MARK (1u << EVENT_MARK_BIT)
#define TRIGGER (1u << EVENT_TRIGGER_BIT)

enum {
    TICKS_MASK = (1 << (EVENT_SAMPLE_LSB - EVENT_TICKS_LSB)) - 1,
    SAMPLE_RANGE = 1 << (EVENT_MARK_BIT - EVENT_SAMPLE_LSB),
    ALLOWANCE = 16, /* edges placed for each turn of the main loop */
    LONGEST_QUEUE = 256,
};

static uint32_t period, ticks_to_fraction;
static uint32_t event, levels;
static bool holding; /* `event` is out of the queue, and waits for its samples */
static uint32_t due_at;
static volatile uint32_t allowance = ALLOWANCE;

static void declare_missed(void) {
    reference_missed_edges();
    latches_missed_edges();
}

void edges_start(uint32_t period_ticks) {
    period = period_ticks;
    ticks_to_fraction = UINT32_MAX / period_ticks;
    holding = false;
    levels = 0;
    reference_start();
}

void edges_discard(void) {
    uint32_t last = holding ? event : levels;
    for (int i = 0; i < LONGEST_QUEUE && status_has(STATUS_EVENT_READY_BIT); i++) {
        last = reg_read(REG_EVENT);
    }
    levels = last & (MARK | TRIGGER);
    holding = false;
    declare_missed();
}

/* Takes the next event from the queue, unless one is held. */
static bool hold_next(uint32_t tracked) {
    if (holding) {
        return true;
    }
    uint32_t status = reg_read(REG_STATUS);
    if (!(status & (1u << STATUS_EVENT_READY_BIT | 1u << STATUS_EVENT_OVERFLOW_BIT))) {
        return false;
    }
    if (status & 1u << STATUS_EVENT_OVERFLOW_BIT || allowance == 0) {
        edges_discard();
        return false;
    }
    allowance--;
    event = reg_read(REG_EVENT);
    uint32_t distance = ((event >> EVENT_SAMPLE_LSB) + 2 - tracked) % SAMPLE_RANGE;
    due_at = tracked + distance;
    holding = true;
    if (distance >= SAMPLE_RANGE / 2) { /* its samples have gone by */
        edges_discard();
    }
    return holding;
}

uint32_t edges_distance(uint32_t tracked, uint32_t most) {
    if (hold_next(tracked) && due_at == tracked) { /* came too late to be placed */
        edges_discard();
    }
    return holding && due_at - tracked < most ? due_at - tracked : most;
}

/* The parabola through the latest three samples, `ticks` after the one before last. */
static int64_t position_at(const struct subnyq_state *state, uint32_t ticks) {
    int64_t back = (int64_t)period - ticks;
    int64_t bend = (int32_t)state->acceleration * (int64_t)(ticks * ticks_to_fraction) >> 33;
    int64_t distance = ((int32_t)state->velocity + bend) * back / period;
    return (int64_t)((uint64_t)state->position - (uint64_t)distance);
}

void edges_deliver(uint32_t tracked, uint64_t sample, const struct subnyq_state *state,
                   uint32_t flags) {
    while (hold_next(tracked) && due_at == tracked) {
        uint32_t changed = (event ^ levels) & (MARK | TRIGGER);
        levels ^= changed;
        holding = false;
        uint32_t ticks = event >> EVENT_TICKS_LSB & TICKS_MASK;
        struct edge edge = {sample - 1, ticks, position_at(state, ticks), state, flags, true};
        if (changed & levels & TRIGGER) {
            latches_add(&edge);
        }
        if (changed & MARK) {
            edge.rising = (levels & MARK) != 0;
            reference_edge(&edge);
        }
    }
}

void edges_poll(void) {
    allowance = ALLOWANCE;
}
