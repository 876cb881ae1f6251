#include "sw/firmware/realtime/axis.h"

#include "sw/firmware/drivers/indicators.h"
#include "sw/firmware/realtime/fault.h"
#include "sw/firmware/realtime/outputs.h"
#include "sw/firmware/realtime/position.h"
#include "sw/firmware/realtime/rows.h"

#define NOT_SAMPLING (SUBNYQ_UNSURE | SUBNYQ_NO_SIGNAL)
#define UNSETTLED UINT32_MAX /* no batch has these flags */

enum {
    /* A doubt is long once it has outlasted both of these, one after the other. */
    LONG_DOUBT_PER_S = 333,
    LONG_DOUBT_WITNESSES = 20, /* a start takes 16 */
};

struct axis axis __attribute__((section(".bss.hot")));

static bool sample_in_doubt; /* the latest */
static uint64_t number;      /* of the next sample, when `tracked` was `numbered_at` */
static uint32_t numbered_at;
static uint32_t long_doubt; /* in samples */
static uint32_t held_fault; /* SUBNYQ_UNSURE or 0, for the indicators alone */

/* Call before the flags change. */
__attribute__((always_inline)) static inline void time_doubt(void) {
    if (!((axis.batch_flags | axis.standing_flags) & SUBNYQ_UNSURE)) {
        axis.doubt_is_long_at = axis.tracked + long_doubt;
    }
}

static void show(uint32_t batch_flags) {
    uint32_t standing = axis.standing_flags | (axis.flags_until_preset & SUBNYQ_UNSURE);
    bool in_doubt = sample_in_doubt || standing & SUBNYQ_UNSURE;
    /* With a delay, a doubt must be timed. */
    bool is_timed = fault_is_delayed() && (in_doubt || batch_flags & SUBNYQ_UNSURE);
    time_doubt();
    axis.batch_flags = batch_flags;
    axis.settled_flags = is_timed ? UNSETTLED : batch_flags;
    axis.shown_flags = fault_filter(batch_flags | standing, in_doubt, axis.tracked);
    reg_write(REG_PORT_FLAGS, axis.shown_flags | axis.flags_until_preset);
    indicators_show(axis.shown_flags | held_fault);
}

/* The outputs stray at any spike. If the tracker has bridged one, that explains it. */
void axis_end_batch(uint32_t flags) {
    sample_in_doubt = axis.tracker.state.flags & SUBNYQ_UNSURE ||
                      (!(flags & SUBNYQ_BRIDGED) && outputs_have_strayed());
    show(flags);
}

void axis_set_fault_delay(uint32_t samples) {
    uint32_t held = interrupts_hold();
    fault_set_delay(samples);
    sample_in_doubt |= (axis.batch_flags & SUBNYQ_UNSURE) != 0; /* without a delay it may be old */
    show(axis.batch_flags);
    interrupts_restore(held);
}

void axis_doubt(bool is_doubted) {
    axis.flags_until_preset &= ~(uint32_t)SUBNYQ_UNSURE;
    axis.flags_until_preset |= is_doubted ? SUBNYQ_UNSURE : 0;
    show(axis.batch_flags);
}

void axis_hold_fault(bool is_held) {
    held_fault = is_held ? SUBNYQ_UNSURE : 0;
    show(axis.batch_flags);
}

void axis_start(const struct plan *plan, uint64_t first_sample, int64_t first_position) {
    subnyq_init_timed(&axis.tracker, &plan->tracker, &plan->timing);
    subnyq_preset(&axis.tracker, first_position);
    axis.tracked = numbered_at = axis.row_flags = axis.flags_until_preset = 0;
    number = first_sample;
    long_doubt = plan->timing.clock_hz / LONG_DOUBT_PER_S / plan->tracker.period_ticks +
                 LONG_DOUBT_WITNESSES * (plan->tracker.witness_every + 1);
    axis.doubt_is_long_at = long_doubt;
    outputs_start(first_position);
    rows_forget_preset();
}

void axis_stop(void) {
    sample_in_doubt = true;
    fault_end_tolerance();
    show(NOT_SAMPLING);
}

void axis_skip(uint32_t count) {
    axis.tracked += count;
}

void axis_lose_samples(void) {
    subnyq_gap(&axis.tracker);
    axis.row_flags |= FLAG_GAP | SUBNYQ_LOST;
    show(axis.batch_flags | SUBNYQ_LOST);
}

uint64_t axis_next_sample(void) {
    number += axis.tracked - numbered_at;
    numbered_at = axis.tracked;
    return number;
}

void axis_restart_row(void) {
    axis.row_flags &= SUBNYQ_LOST | FLAG_GAP;
}

struct axis_snapshot axis_snapshot(void) {
    uint32_t held = interrupts_hold();
    const struct subnyq_state *state = &axis.tracker.state;
    struct axis_snapshot snapshot = {
        axis_next_sample(), state->position,
        state->flags | (axis.batch_flags & NOT_SAMPLING) | axis_lasting_flags(), axis.presets};
    interrupts_restore(held);
    return snapshot;
}

void axis_shift(int64_t distance) {
    int64_t position = position_plus(axis.tracker.state.position, distance);
    outputs_preset((uint64_t)distance, position);
    rows_preset((uint64_t)distance);
    subnyq_preset(&axis.tracker, position);
    axis.presets++;
    axis.flags_until_preset = 0;
    axis.row_flags &= ~(uint32_t)SUBNYQ_LOST;
    if (axis.standing_flags & FLAGS_UNCOUNTABLE) {
        axis_raise(SUBNYQ_LOST | (axis.standing_flags & FLAGS_UNCOUNTABLE));
    }
}

void axis_raise(uint32_t flags) {
    uint32_t held = interrupts_hold();
    axis.row_flags |= flags;
    if (flags & SUBNYQ_LOST) {
        axis.flags_until_preset |= flags;
        subnyq_lose(&axis.tracker);
        show(axis.batch_flags | SUBNYQ_LOST);
    }
    interrupts_restore(held);
}

void axis_stand(uint32_t mask, uint32_t flags) {
    uint32_t held = interrupts_hold();
    time_doubt();
    axis.row_flags |= flags & mask;
    axis.standing_flags = (axis.standing_flags & ~mask) | (flags & mask);
    show(axis.batch_flags);
    interrupts_restore(held);
}
