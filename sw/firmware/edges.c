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
    LONGEST_QUEUE = 64,
};

static uint32_t period;
static uint32_t event, levels;
static bool holding; /* `event` is out of the queue, and waits for its samples */
static uint32_t due_at;
static volatile uint32_t allowance = ALLOWANCE;

static void start_from_present_levels(void) {
    holding = false;
    levels =
        (status_has(STATUS_MARK_BIT) ? MARK : 0) | (status_has(STATUS_TRIGGER_BIT) ? TRIGGER : 0);
}

void edges_start(uint32_t period_ticks) {
    period = period_ticks;
    start_from_present_levels();
    reference_start();
}

void edges_discard(void) {
    for (int i = 0; i < LONGEST_QUEUE && status_has(STATUS_EVENT_READY_BIT); i++) {
        reg_read(REG_EVENT);
    }
    start_from_present_levels();
    reference_missed_edges();
    latches_missed_edges();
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

/* How far the parabola through the latest three samples moves in the last `half_ticks`. */
static int64_t distance_in(const struct subnyq_state *state, int32_t half_ticks) {
    int32_t whole = 2 * (int32_t)period;
    int64_t bend =
        (int64_t)(int32_t)state->acceleration * (whole - half_ticks) / (2 * (int64_t)whole);
    return ((int32_t)state->velocity + bend) * half_ticks / whole;
}

/* A stamp is late by the synchroniser, and rounded down: the middle of its tick is the best guess.
 */
static struct edge place(const struct subnyq_state *state, uint64_t sample, uint16_t phase) {
    int32_t ticks = (int32_t)(event >> EVENT_TICKS_LSB & TICKS_MASK) - EVENT_LAG_TICKS;
    uint64_t distance = (uint64_t)distance_in(state, 2 * ((int32_t)period - ticks) - 1);
    return (struct edge){.sample = sample - (ticks < 0 ? 2 : 1),
                         .ticks = (uint32_t)ticks + (ticks < 0 ? period : 0),
                         .position = (int64_t)((uint64_t)state->position - distance),
                         .phase = (uint16_t)(phase - distance),
                         .state = state,
                         .rising = true};
}

void edges_deliver(uint32_t tracked, uint64_t sample, const struct subnyq_state *state,
                   uint16_t phase, uint32_t flags) {
    while (hold_next(tracked) && due_at == tracked) {
        uint32_t changed = (event ^ levels) & (MARK | TRIGGER);
        levels ^= changed;
        holding = false;
        if (!(changed & (MARK | levels))) {
            continue; /* the trigger fell */
        }
        struct edge edge = place(state, sample, phase);
        edge.flags = flags;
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
