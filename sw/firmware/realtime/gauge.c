#include "sw/firmware/realtime/gauge.h"

#include "sw/firmware/drivers/fifo.h"
#include "sw/firmware/realtime/axis.h"
#include "sw/firmware/realtime/burst.h"
#include "sw/lib/tracker/budget.h"

enum {
    OVERRUN_CYCLES = 2000,  /* to give up; and the least for a batch that gains on the backlog */
    OVERRUN_SAMPLES = 20,   /* if that is more */
    FRUGAL_RESERVE = 24000, /* enough to find the speed again */
    PATIENCE_TICKS = 1 << (WATCHDOG_LOG2_TICKS - 1), /* without a turn of the main loop */
};

struct gauged_batch gauged_batch __attribute__((section(".bss.hot")));

static uint32_t period_ticks, busy_cycles; /* a sample */
static uint32_t overrun_cycles, spare_cycles, frugal_spare_cycles;
static bool has_count; /* at the latest step */

/* Frees the samples that are done with, unless a burst has yet to copy them. The rest of the batch
 * must still fit in the time that the FIFO then lasts. */
static uint32_t cycles_in_hand(const struct subnyq_sample *oldest) {
    const uint32_t left = (gauged_batch.end - (uint32_t)(oldest - fifo_ring())) % FIFO_DEPTH;
    const uint32_t tail = burst_is_listening ? gauged_batch.first : gauged_batch.end - left;
    fifo_free_before(tail);
    const uint32_t lasts = (FIFO_DEPTH - least(fifo_count_from(tail), FIFO_DEPTH)) * period_ticks;
    const uint32_t needed = overrun_cycles + greatest(left * busy_cycles, overrun_cycles);
    return lasts > needed && reg_read(REG_WATCHDOG_TICKS) < PATIENCE_TICKS ? lasts - needed : 0;
}

/* With no count to save, rows and commands come first: the debt stands, and is paid off slowly. */
static void gauge(struct budget *budget, const struct subnyq_sample *oldest) {
    const uint32_t in_hand = cycles_in_hand(oldest);
    const bool had_count = has_count;
    has_count = axis_has_count();
    budget->debt = has_count || had_count ? 0 : budget->debt;
    if (has_count) {
        budget->reserve = in_hand;
        budget->spare = spare_cycles;
    } else {
        budget->reserve = least(budget->debt + in_hand, FRUGAL_RESERVE);
        budget->spare = frugal_spare_cycles;
    }
}

void gauge_pace(const struct plan *plan) {
    period_ticks = plan->tracker.period_ticks;
    busy_cycles = period_ticks - plan->idle_cycles;
    overrun_cycles = greatest(plan->feeds_outputs ? OVERRUN_CYCLES * 3 / 2 : OVERRUN_CYCLES,
                              OVERRUN_SAMPLES * period_ticks);
    spare_cycles = tracker_set_gauge(&axis.tracker, plan->spare_cycles, gauge);
    frugal_spare_cycles = least(spare_cycles, plan->idle_cycles / 3 + 1);
}
