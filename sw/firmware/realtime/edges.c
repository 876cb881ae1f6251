#include "sw/firmware/realtime/edges.h"

#include "sw/firmware/drivers/build.h"

#define MARK (1u << EVENT_MARK_BIT)
#define TRIGGER (1u << EVENT_TRIGGER_BIT)

enum {
    TICKS_MASK = (1 << (EVENT_SAMPLE_LSB - EVENT_TICKS_LSB)) - 1,
    SAMPLE_RANGE = 1 << (EVENT_MARK_BIT - EVENT_SAMPLE_LSB),
    ALLOWANCE = 64, /* events taken for each turn of the main loop */
    LONGEST_QUEUE = 64,
    WHOLE_SAMPLE = 1 << 30,
};

static uint32_t period;
static uint64_t per_half_tick; /* in parts of WHOLE_SAMPLE, times 2^32 */
static uint32_t event, levels;
static uint32_t changed; /* the inputs for which `event` waits for its samples; 0 if none waits */
static uint32_t due_at;
static bool missed;
static volatile uint32_t allowance = ALLOWANCE;

static void start_from_present_levels(void) {
    changed = 0;
    levels =
        (status_has(STATUS_MARK_BIT) ? MARK : 0) | (status_has(STATUS_TRIGGER_BIT) ? TRIGGER : 0);
}

void edges_start(uint32_t period_ticks) {
    period = period_ticks;
    per_half_tick = ((uint64_t)WHOLE_SAMPLE << 31) / period_ticks;
    start_from_present_levels();
}

void edges_discard(void) {
    for (int i = 0; i < LONGEST_QUEUE && status_has(STATUS_EVENT_READY_BIT); i++) {
        reg_read(REG_EVENT);
    }
    start_from_present_levels();
    missed = true;
}

bool edges_were_missed(void) {
    bool were = missed;
    missed = false;
    return were;
}

static void take_event(uint32_t tracked) {
    event = reg_read(REG_EVENT);
    changed = (event ^ levels) & (MARK | TRIGGER);
    levels ^= changed;
    changed &= MARK | levels; /* a fall of the trigger means nothing */
    uint32_t distance = ((event >> EVENT_SAMPLE_LSB) + 2 - tracked) % SAMPLE_RANGE;
    due_at = tracked + distance;
    if (distance >= SAMPLE_RANGE / 2) { /* its samples have gone by */
        edges_discard();
    }
}

/* Takes events from the queue until one is held that matters. */
static bool hold_next(uint32_t tracked) {
    while (!changed) {
        uint32_t status = reg_read(REG_STATUS);
        if (!(status & (1u << STATUS_EVENT_READY_BIT | 1u << STATUS_EVENT_OVERFLOW_BIT))) {
            return false;
        }
        if (status & 1u << STATUS_EVENT_OVERFLOW_BIT || allowance == 0) {
            edges_discard();
            return false;
        }
        allowance--;
        take_event(tracked);
    }
    return true;
}

uint32_t edges_distance(uint32_t tracked, uint32_t most) {
    if (hold_next(tracked) && due_at == tracked) { /* came too late to be placed */
        edges_discard();
    }
    return changed && due_at - tracked < most ? due_at - tracked : most;
}

/* How far the parabola through the latest three samples moves in the last `half_ticks`. */
static int64_t distance_in(const struct subnyq_state *state, uint32_t half_ticks) {
    int32_t back = (int32_t)(half_ticks * per_half_tick >> 32);
    int32_t bend = (int32_t)((int32_t)state->acceleration * (int64_t)(WHOLE_SAMPLE - back) >> 31);
    return ((int32_t)state->velocity * (int64_t)back + bend * (int64_t)back) >> 30;
}

/* A stamp is late by the synchroniser, and rounded down: the middle of its tick is the best guess.
 */
static void place(struct edge *edge, uint64_t sample, uint16_t phase) {
    int32_t ticks = (int32_t)(event >> EVENT_TICKS_LSB & TICKS_MASK) - EVENT_LAG_TICKS;
    uint64_t distance = (uint64_t)distance_in(edge->state, 2 * (period - (uint32_t)ticks) - 1);
    edge->sample = sample - (ticks < 0 ? 2 : 1);
    edge->ticks = (uint32_t)ticks + (ticks < 0 ? period : 0);
    edge->position = (int64_t)((uint64_t)edge->state->position - distance);
    edge->phase = (uint16_t)(phase - distance);
}

bool edges_take(struct edge *edge, uint32_t tracked, uint64_t sample, uint16_t phase) {
    if (!hold_next(tracked) || due_at != tracked) {
        return false;
    }
    place(edge, sample, phase);
    edge->of_trigger = (changed & TRIGGER) != 0;
    edge->of_mark = (changed & MARK) != 0;
    edge->rising = (levels & MARK) != 0;
    changed = 0;
    return true;
}

void edges_poll(void) {
    allowance = ALLOWANCE;
}
