#include "sw/firmware/sampling.h"

#include "sw/firmware/burst.h"
#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/indicators.h"
#include "sw/firmware/edges.h"
#include "sw/firmware/outputs.h"
#include "sw/firmware/stream.h"
#include "sw/lib/protocol/flags.h"

#define OVERFLOW (1u << FIFO_OVERFLOW_BIT)
#define RUN (1u << CONTROL_RUN_BIT)
#define NOT_SAMPLING (SUBNYQ_UNSURE | SUBNYQ_NO_SIGNAL)

enum {
    LONGEST_WITHOUT_CHORE = 1 << 30,
    BACKLOG = FIFO_DEPTH / 2,
    STARVED_TICKS = 1 << (WATCHDOG_LOG2_TICKS - 2), /* without a turn of the main loop */
};

/* Counts of 32 bits are of samples since the start, and wrap. A batch is cut short at `pause_at`,
 * the nearer of the next row and the next chore: an edge to place, or the end of a counted run. */
static uint32_t tracked, pause_at, row_at, chore_at, stride;
static uint32_t latest_flags, row_flags, standing_flags, flags_until_preset;
static uint32_t control;

/* The interrupt comes when more than `threshold` samples wait. For the outputs' sake, it comes at
 * once for the rest of a batch that was cut short. */
static volatile uint32_t threshold;
static uint32_t planned_threshold;
static bool feeds_outputs;

static struct subnyq_tracker tracker __attribute__((section(".bss.hot")));

static uint32_t numbered_at; /* the count at which `number` was last brought up to date */
static uint64_t number, end_number;
static bool counted;

static uint64_t next_number(void) {
    number += tracked - numbered_at;
    numbered_at = tracked;
    return number;
}

static void write_control(uint32_t value) {
    control = value;
    reg_write(REG_CONTROL, value);
}

RARE static void show(uint32_t flags) {
    latest_flags = flags;
    indicators_show(flags | standing_flags);
}

static void halt(void) {
    write_control(control & ~RUN);
    show(NOT_SAMPLING);
}

static inline uint32_t least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

/* The ring repeats in memory, so a batch may run over its end. */
static inline const struct subnyq_sample *sample_at(uint32_t count) {
    return fifo_ring() + count % FIFO_DEPTH;
}

static inline void choose_pause(void) {
    pause_at = tracked + least(row_at - tracked, chore_at - tracked);
}

RARE static void schedule_chore(void) {
    uint64_t left = end_number - next_number();
    uint32_t most =
        counted && left < LONGEST_WITHOUT_CHORE ? (uint32_t)left : LONGEST_WITHOUT_CHORE;
    chore_at = tracked + edges_distance(tracked, most);
    choose_pause();
}

RARE static void do_chores(void) {
    uint64_t sample = next_number() - 1;
    const struct subnyq_sample *latest = sample_at(tracked - 1);
    uint32_t extra = standing_flags | flags_until_preset;
    edges_deliver(tracked, sample, &tracker.state, (uint16_t)latest->word, latest_flags | extra);
    if (counted && number == end_number) {
        stream_end(sample, &tracker.state, row_flags | tracker.state.flags | extra, latest);
        halt();
    }
    schedule_chore();
}

/* A row that finds no room leaves its flags to the next. */
HOT __attribute__((noinline)) static void pause(void) {
    if (tracked == row_at) {
        row_at += stride;
        uint32_t flags = row_flags | standing_flags | flags_until_preset;
        if (stream_add_row(number + (tracked - numbered_at) - 1, &tracker.state, flags,
                           sample_at(tracked - 1))) {
            row_flags = 0;
        }
        if (stream_is_full() && !feeds_outputs) { /* samples can wait while the rows are sent */
            threshold = BACKLOG * 3 / 4;
            reg_write(REG_FIFO_THRESHOLD, BACKLOG * 3 / 4);
        }
    }
    if (tracked == chore_at) {
        do_chores();
    }
    choose_pause();
}

/* Rough motion or a bad signal can cost more than the plan allows for. Rows and short batches give
 * way until the main loop has had a turn, so that the count and the watchdog do not suffer.
 * Rows that are far apart cost too little to matter. */
RARE static void give_way(void) {
    threshold = feeds_outputs ? planned_threshold : PLAN_MAX_BATCH - 1;
    if (stride < BACKLOG && row_at - tracked < PLAN_MAX_BATCH) {
        uint32_t rows = (PLAN_MAX_BATCH - 1 - (row_at - tracked)) / stride + 1;
        row_at += rows * stride;
        stream_drop_rows(rows);
        choose_pause();
    }
}

/* Drops all that waits. The tail moves twice, since samples are lost until it has first moved. */
RARE static void skip_overflow(void) {
    reg_write(REG_FIFO_TAIL, reg_read(REG_FIFO_HEAD) & UINT16_MAX);
    uint32_t head = reg_read(REG_FIFO_HEAD) & UINT16_MAX;
    show(latest_flags | SUBNYQ_LOST);
    reg_write(REG_FIFO_TAIL, head | OVERFLOW);

    uint32_t skipped = (head - tracked) & UINT16_MAX;
    if (counted && end_number - next_number() <= skipped) {
        end_number = number + skipped + 1;
    }
    tracked += skipped;
    if ((int32_t)(tracked - row_at) >= 0) {
        row_at += ((tracked - row_at) / stride + 1) * stride;
    }
    subnyq_gap(&tracker);
    row_flags |= FLAG_GAP | SUBNYQ_LOST;
    burst_interrupted();
    edges_discard();
    schedule_chore();
}

/* One batch and no loop, which leaves few registers to save. If more waits, it comes again. */
HOT void sampling_interrupt(void) {
    uint32_t head = reg_read(REG_FIFO_HEAD);
    if (head & OVERFLOW) {
        skip_overflow();
        return;
    }
    uint32_t waiting = (head - tracked) % (2 * FIFO_DEPTH);
    if (__builtin_expect(waiting == 0 || !(control & RUN), false)) {
        return;
    }
    if (waiting > BACKLOG || reg_read(REG_WATCHDOG_TICKS) >= STARVED_TICKS) {
        give_way();
    }
    if (status_has(STATUS_EVENT_READY_BIT)) {
        schedule_chore();
    }
    uint32_t count = least(least(waiting, pause_at - tracked), PLAN_MAX_BATCH);
    reg_write(REG_FIFO_THRESHOLD, count != waiting && feeds_outputs ? 0 : threshold);
    uint32_t flags = subnyq_track(&tracker, sample_at(tracked), count);
    if (flags != latest_flags) {
        show(flags);
    }
    if (feeds_outputs) {
        outputs_update(&tracker.state, tracked + count - 1, latest_flags | standing_flags);
    }
    row_flags |= latest_flags;
    if (__builtin_expect(burst_is_listening, false)) {
        burst_add(sample_at(tracked), count, &tracker.state, latest_flags | standing_flags);
    }
    tracked += count;
    if (tracked == pause_at) {
        pause();
    }
    reg_write(REG_FIFO_TAIL, tracked & ~OVERFLOW);
}

RARE void sampling_start(const struct plan *plan, const struct start_request *request) {
    uint32_t held = interrupts_hold();
    subnyq_init(&tracker, &plan->tracker);
    subnyq_preset(&tracker, request->first_position);
    tracked = numbered_at = row_flags = flags_until_preset = 0;
    number = request->first_sample;
    counted = request->count != 0;
    end_number = number + request->count;
    edges_start(plan->tracker.period_ticks);
    outputs_start(request->first_position);
    sampling_pace(plan, stream_stride(plan));

    reg_write(REG_LAST_TICK, plan->tracker.period_ticks - 1);
    reg_write(REG_WITNESS_EVERY, plan->tracker.witness_every);
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        reg_write(REG_WITNESS_TICKS + slot, plan->tracker.witness_ticks[slot]);
    }
    write_control(control | RUN);
    interrupts_restore(held);
}

RARE void sampling_stop(void) {
    uint32_t held = interrupts_hold();
    halt();
    burst_interrupted();
    interrupts_restore(held);
}

bool sampling_is_running(void) {
    return (*(volatile uint32_t *)&control & RUN) != 0;
}

RARE void sampling_resume(const struct plan *plan) {
    if (counted && next_number() == end_number) {
        return; /* it has just ended by itself */
    }
    uint32_t held = interrupts_hold();
    uint32_t causes = flags_until_preset;
    struct start_request rest = {counted ? end_number - next_number() : 0, next_number(),
                                 tracker.state.position};
    sampling_start(plan, &rest);
    sampling_raise(causes | SUBNYQ_LOST);
    sampling_raise(FLAG_GAP);
    interrupts_restore(held);
}

void sampling_poll(void) {
    if (threshold == planned_threshold) {
        return;
    }
    uint32_t held = interrupts_hold();
    if (!stream_is_full()) { /* or the next sample's row would be dropped */
        threshold = planned_threshold;
        reg_write(REG_FIFO_THRESHOLD, planned_threshold);
    }
    interrupts_restore(held);
}

RARE void sampling_pace(const struct plan *plan, uint32_t row_stride) {
    uint32_t held = interrupts_hold();
    threshold = planned_threshold = plan->batch - 1;
    feeds_outputs = plan->feeds_outputs;
    reg_write(REG_FIFO_THRESHOLD, planned_threshold);
    stride = row_stride;
    row_at = tracked + 1;
    row_flags &= SUBNYQ_LOST | FLAG_GAP;
    schedule_chore();
    interrupts_restore(held);
}

struct sampling_snapshot sampling_snapshot(void) {
    uint32_t held = interrupts_hold();
    uint32_t flags = tracker.state.flags | (latest_flags & NOT_SAMPLING);
    struct sampling_snapshot snapshot = {next_number(), tracker.state.position,
                                         flags | standing_flags | flags_until_preset};
    interrupts_restore(held);
    return snapshot;
}

RARE void sampling_preset(int64_t position) {
    uint32_t held = interrupts_hold();
    outputs_preset(tracker.state.position, position);
    subnyq_preset(&tracker, position);
    flags_until_preset = 0;
    row_flags &= ~(uint32_t)SUBNYQ_LOST;
    if (standing_flags & FLAG_STUCK) {
        sampling_raise(SUBNYQ_LOST | FLAG_STUCK);
    }
    interrupts_restore(held);
}

RARE void sampling_raise(uint32_t flags) {
    uint32_t held = interrupts_hold();
    row_flags |= flags;
    if (flags & SUBNYQ_LOST) {
        flags_until_preset |= flags;
        subnyq_lose(&tracker);
        show(latest_flags | SUBNYQ_LOST);
    }
    interrupts_restore(held);
}

RARE void sampling_stand(uint32_t mask, uint32_t flags) {
    uint32_t held = interrupts_hold();
    row_flags |= flags & mask;
    standing_flags = (standing_flags & ~mask) | (flags & mask);
    show(latest_flags);
    interrupts_restore(held);
}

void sampling_use_bank(unsigned bank) {
    uint32_t held = interrupts_hold();
    write_control((control & RUN) | bank << CONTROL_BANK_BIT);
    interrupts_restore(held);
}
