#include "sw/firmware/realtime/sampling.h"

#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/fifo.h"
#include "sw/firmware/realtime/axis.h"
#include "sw/firmware/realtime/burst.h"
#include "sw/firmware/realtime/edges.h"
#include "sw/firmware/realtime/gauge.h"
#include "sw/firmware/realtime/latches.h"
#include "sw/firmware/realtime/outputs.h"
#include "sw/firmware/realtime/reference.h"
#include "sw/firmware/realtime/ring_guard.h"
#include "sw/firmware/realtime/row_span.h"
#include "sw/firmware/realtime/rows.h"
#include "sw/lib/tracker/steps.h"

#define RUN (1u << CONTROL_RUN_BIT)

enum {
    LONGEST_WITHOUT_EVENT = 1 << 30, /* samples; see axis_next_sample() */
    BACKLOG = FIFO_DEPTH * 7 / 16,
    CATCH_UP = 20,   /* more samples in a batch; with rows, a longer one could outlast the FIFO */
    SAFETY = 2,      /* samples that come while an interrupt is entered */
    FIRST_BATCH = 3, /* a start takes long, so it gets an empty FIFO */
    DEFERRED_THRESHOLD = BACKLOG * 3 / 4,
    STARVED_TICKS = 1 << (WATCHDOG_LOG2_TICKS - 2), /* without a turn of the main loop */
};

/* Values of axis.tracked. An event ends its batch: it is an edge to place, or the end of a run. */
static uint32_t row_at, event_at;
static uint32_t stride;

/* After a row, fewer samples than this are left for the next batch. Where batches hold whole rows,
 * that keeps the two in step, and the tracker is called once for each row. */
static uint32_t shortest_rest;
static uint32_t longest_batch; /* a backlog must not hold up the outputs' next curve */

/* With no more than these waiting, batches stay as planned: a curve for each can still be in time.
 */
static uint32_t few_waiting;

/* The interrupt comes when more than `threshold` samples wait. */
static volatile uint32_t threshold;
static uint32_t planned_threshold;
static uint32_t most_waiting; /* beyond this, the interrupt looks at its backlog */
static bool feeds_outputs, guards_ring;
static volatile bool gives_way;
static volatile bool may_resume; /* once for each turn of the main loop */
static bool watches_outputs;     /* with a fault delay, the gateware leaves that to the firmware */

static uint32_t control;
static bool counted;
static uint64_t end_number; /* of a counted run */

static void write_control(uint32_t value) {
    control = value;
    reg_write(REG_CONTROL, value);
}

static void set_threshold(uint32_t value) {
    threshold = value;
    reg_write(REG_FIFO_THRESHOLD, value);
}

RARE static void take_planned_batches(void) {
    set_threshold(planned_threshold);
    longest_batch = least(planned_threshold + 1 + CATCH_UP, PLAN_MAX_BATCH);
    most_waiting = BACKLOG;
    gives_way = false;
}

static void halt(void) {
    write_control(control & ~RUN);
    axis_stop();
}

static void pass_on_missed_edges(void) {
    if (edges_were_missed()) {
        reference_missed_edges();
        latches_missed_edges();
    }
}

RARE static void schedule_event(void) {
    uint64_t left = end_number - axis_next_sample();
    uint32_t most =
        counted && left < LONGEST_WITHOUT_EVENT ? (uint32_t)left : LONGEST_WITHOUT_EVENT;
    event_at = axis.tracked + edges_distance(axis.tracked, most);
    pass_on_missed_edges();
}

static bool make_row(void);

RARE static void handle_event(void) {
    const struct subnyq_state *state = &axis.tracker.state;
    const struct subnyq_sample *latest = fifo_sample(axis.tracked - 1);
    const uint64_t number = axis_next_sample();
    struct edge edge = {.state = state, .flags = axis.batch_flags | axis_lasting_flags()};
    while (edges_take(&edge, axis.tracked, number - 1, (uint16_t)latest->word)) {
        pass_on_missed_edges();
        if (edge.of_trigger) {
            latches_add(&edge);
        }
        reference_edge(&edge);
    }
    if (counted && number == end_number) {
        if (row_span_is_pending()) { /* it is out of step, so it needs a frame of its own */
            rows_close();
            make_row();
        }
        rows_end(number - 1, state, axis_end_row() | state->flags, latest);
        halt();
    }
    schedule_event();
    if (feeds_outputs) { /* they cannot wait for the rest of the batch */
        reg_write(REG_FIFO_THRESHOLD, 0);
    }
}

static inline bool is_starving_main_loop(void) {
    return reg_read(REG_WATCHDOG_TICKS) >= STARVED_TICKS;
}

/* Rough motion or a bad signal can cost more than the plan allows for. Rows and short batches give
 * way, so that the count and the watchdog do not suffer: the first time until the backlog is gone,
 * and then until the main loop has had a turn. Rows that are far apart cost too little to matter.
 * The outputs' batches only double, so that their curve may still last. */
HOT __attribute__((noinline)) static void give_way(uint32_t waiting) {
    if (gives_way && may_resume && waiting <= 2 * threshold + 2 && !is_starving_main_loop()) {
        may_resume = false;
        take_planned_batches();
        return;
    }
    gives_way = true;
    if (is_starving_main_loop()) {
        threshold = feeds_outputs ? 2 * planned_threshold + 1 : PLAN_MAX_BATCH - 1;
    }
    /* The FIFO must hold what comes during the batch. A lost track that waits takes no time. */
    longest_batch =
        (axis.tracker.state.flags & FLAGS_UNTRUSTED) == FLAGS_UNTRUSTED
            ? PLAN_MAX_BATCH
            : least(PLAN_MAX_BATCH, FIFO_DEPTH + 1 - least(waiting + SAFETY, FIFO_DEPTH));
    const bool has_more_to_give = stride < BACKLOG || longest_batch < PLAN_MAX_BATCH;
    most_waiting = has_more_to_give ? 0 : FIFO_DEPTH - PLAN_MAX_BATCH - SAFETY;
    uint32_t to_row = row_at - axis.tracked;
    if (stride < BACKLOG && to_row < PLAN_MAX_BATCH) {
        uint32_t rows = (PLAN_MAX_BATCH - 1 - to_row) / stride + 1;
        row_at += rows * stride;
        rows_drop(rows);
    }
}

/* Returns how many samples wait afterwards. */
__attribute__((noinline)) static uint32_t guard_ring(uint32_t waiting) {
    ring_guard_batch(axis.tracked + waiting, waiting);
    return fifo_count_from(axis.tracked);
}

/* Showing flags takes time. So while giving way, those of the signal are only added to. */
HOT __attribute__((noinline)) static void end_eventful_batch(uint32_t flags) {
    const uint32_t held = SUBNYQ_NO_SIGNAL | SUBNYQ_CLIPPED | SUBNYQ_MARGIN | SUBNYQ_BRIDGED;
    if (!gives_way || watches_outputs ||
        (flags | (axis.batch_flags & held)) != axis.settled_flags) {
        axis_end_batch(flags | (gives_way && !watches_outputs ? axis.batch_flags & held : 0));
        if (axis_is_doubted()) { /* the main loop could leave it so for milliseconds */
            reference_poll();
        }
    }
}

/* Drops all that waits. The tail moves twice, since samples are lost until it has first moved. */
RARE static void skip_overflow(void) {
    axis_lose_samples();
    fifo_free_before(reg_read(REG_FIFO_HEAD));
    uint32_t head = reg_read(REG_FIFO_HEAD) & UINT16_MAX;
    reg_write(REG_FIFO_TAIL, head | FIFO_OVERFLOW);

    uint32_t skipped = (head - axis.tracked) & UINT16_MAX;
    uint64_t number = axis_next_sample();
    if (counted && end_number - number <= skipped) {
        end_number = number + skipped + 1;
    }
    axis_skip(skipped);
    if ((int32_t)(axis.tracked - row_at) >= 0) {
        row_at += ((axis.tracked - row_at) / stride + 1) * stride;
    }
    rows_close();
    burst_interrupted();
    edges_discard();
    schedule_event();
}

RARE static bool open_frame(void) {
    return rows_open(axis_next_sample() - 1);
}

/* Returns whether to go on with the batch. With no room for more rows, samples wait for a while. */
RARE static bool end_frame(void) {
    rows_close();
    if (!rows_are_full() || feeds_outputs) {
        return true;
    }
    set_threshold(DEFERRED_THRESHOLD);
    return false;
}

/* After the row that used the room up. Returns as end_frame(). */
__attribute__((noinline)) static bool end_room(void) {
    return row_span_finish() || end_frame();
}

/* A row that finds no room leaves its flags to the next. Returns as end_frame(). It is kept apart,
 * so that a batch without a row has few registers to save. */
HOT __attribute__((noinline)) static bool make_row(void) {
    row_at += stride;
    if (!USUALLY(rows_have_room()) && !open_frame()) {
        return end_frame();
    }
    rows_add(&axis.tracker.state, axis_end_row(), fifo_sample(axis.tracked - 1));
    return USUALLY(rows_have_room()) || end_room();
}

/* Tracks up to `left` samples, with their rows, and returns their flags. */
static inline uint32_t track_batch(uint32_t left) {
    uint32_t flags = 0;
    do {
        uint32_t count = least(left, row_at - axis.tracked);
        left -= count;
        flags |= axis_track(fifo_sample(axis.tracked), count);
    } while (axis.tracked == row_at && make_row() && left >= shortest_rest);
    return flags;
}

/* One batch. If more waits, it comes again. */
HOT void sampling_interrupt(void) {
    const uint32_t head = reg_read(REG_FIFO_HEAD);
    if (head & FIFO_OVERFLOW) {
        skip_overflow();
        return;
    }
    const uint32_t first = axis.tracked;
    const uint32_t waiting = (head - first) % (2 * FIFO_DEPTH);
    if (!USUALLY(waiting != 0 && control & RUN)) {
        return;
    }
    const uint32_t backlog =
        USUALLY(!(guards_ring && ring_guard_is_due(first))) ? waiting : guard_ring(waiting);
    if (!USUALLY(backlog <= most_waiting && !is_starving_main_loop())) {
        give_way(backlog);
    }
    if (status_has(STATUS_EVENT_READY_BIT)) {
        schedule_event();
    }
    reg_write(REG_FIFO_THRESHOLD, threshold);

    const uint32_t count = least(least(waiting, event_at - first),
                                 waiting <= few_waiting ? planned_threshold + 1 : longest_batch);
    gauge_begin_batch(first, count);
    const uint32_t flags = track_batch(count);
    if (!USUALLY(!burst_is_listening)) {
        burst_add(fifo_sample(first), axis.tracked - first, &axis.tracker.state,
                  flags | axis.standing_flags);
    }
    fifo_free_before(axis.tracked); /* the rest needs only the latest */
    if (!USUALLY(flags == axis.settled_flags) || (watches_outputs && outputs_have_strayed())) {
        end_eventful_batch(flags);
    }
    if (feeds_outputs) {
        outputs_update(&axis.tracker.state, axis.tracked - 1, axis.shown_flags);
    }
    if (axis.tracked == event_at) {
        handle_event();
    }
}

RARE void sampling_start(const struct plan *plan, const struct start_request *request) {
    uint32_t held = interrupts_hold();
    axis_start(plan, request->first_sample, request->first_position);
    counted = request->count != 0;
    end_number = request->first_sample + request->count;
    edges_start(plan->tracker.period_ticks);
    reference_start();
    sampling_pace(plan, stride);
    ring_guard_start();
    reg_write(REG_FIFO_THRESHOLD, least(threshold, FIRST_BATCH - 1));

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
    uint32_t held = interrupts_hold();
    uint64_t number = axis_next_sample();
    if (!counted || number != end_number) { /* or it has just ended by itself */
        uint32_t causes = axis.flags_until_preset;
        sampling_start(plan, &(struct start_request){counted ? end_number - number : 0, number,
                                                     axis.tracker.state.position});
        axis_raise(causes | SUBNYQ_LOST);
        axis_raise(FLAG_GAP);
    }
    interrupts_restore(held);
}

RARE void sampling_poll(void) {
    may_resume = true;
    if (threshold != planned_threshold || gives_way) {
        uint32_t held = interrupts_hold();
        if (!rows_are_full()) { /* or the next row would be dropped */
            take_planned_batches();
        }
        interrupts_restore(held);
    }
}

RARE void sampling_pace(const struct plan *plan, uint32_t row_stride) {
    uint32_t held = interrupts_hold();
    gauge_pace(plan);
    guards_ring = ring_guard_pace(plan);
    planned_threshold = plan->batch - 1;
    feeds_outputs = plan->feeds_outputs;
    watches_outputs = feeds_outputs && plan->fault_delay != 0;
    stride = row_stride;
    few_waiting = feeds_outputs && stride == 1 && !watches_outputs ? OUTPUTS_PARABOLA_LIFE : 0;
    shortest_rest = plan->batch % stride == 0 ? stride : 1;
    take_planned_batches();
    row_at = axis.tracked + 1;
    axis_restart_row();
    row_span_pace(plan, stride);
    schedule_event();
    interrupts_restore(held);
}

void sampling_use_bank(unsigned bank) {
    uint32_t held = interrupts_hold();
    write_control((control & RUN) | bank << CONTROL_BANK_BIT);
    interrupts_restore(held);
}
