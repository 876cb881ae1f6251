#include "sw/firmware/plan.h"

#include "sw/firmware/costs.h"
#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/clock.h"
#include "sw/firmware/outputs.h"

enum {
    MOST_ROWS_PER_S = 11000, /* what the UART carries with their ADC codes, and some to spare */
    FEWEST_ROWS_PER_S = 1000,
    LONGEST_BATCH_US = 200, /* unless the user sets the batch */
    SPARSEST_WITNESS = 16,  /* unless the user sets the witnesses */
    OUTPUTS_MAX_BATCH = 32, /* so that the gateware need not extrapolate too far */
    LONGEST_PERIOD_TICKS = 1 << 20,
    LOAD_UNIT = 256, /* loads are in these parts of a cycle per sample */
    /* The rest is for commands, calibration and catching up. A burst may use half of that. */
    LOAD_PERCENT = 92,
    BURST_LOAD_PERCENT = 96,
    /* More rows and smaller batches must leave room for rough motion, which costs more to track. */
    COMFORTABLE_LOAD_PERCENT = 70,
    URGENT_LOAD_PERCENT = 75, /* for short batches, which the outputs need under acceleration */
};

static uint32_t divide_up(uint32_t dividend, uint32_t divisor) {
    return (dividend + divisor - 1) / divisor;
}

static const struct costs *core_costs(void) {
    return build_has(BUILD_FAST_CORE_BIT) ? &FAST_CORE_COSTS : &LITE_CORE_COSTS;
}

static struct cost sum_of(struct cost a, struct cost b) {
    return (struct cost){(uint16_t)(a.sample + b.sample), (uint16_t)(a.batch + b.batch)};
}

enum work {
    CALM,
    CALM_WITH_BURST,
    LIVELY
};

static bool is_within(const struct plan *plan, enum work work, uint32_t percent) {
    const struct costs *costs = core_costs();
    uint32_t every = plan->tracker.witness_every;
    struct cost cost = tracking_cost(costs, plan->tracker.order, every);
    uint32_t witnesses = every ? costs->witness * LOAD_UNIT / every : 0;
    if (work == LIVELY && (every || plan->tracker.order == SUBNYQ_ORDER_AUTO)) {
        cost = costs->lively;
        witnesses = 0;
    }
    cost = work == CALM_WITH_BURST ? sum_of(cost, costs->burst) : cost;
    cost = plan->feeds_outputs ? sum_of(cost, costs->outputs) : cost;
    uint32_t each_row = costs->row + (plan->batch > 1 ? cost.batch : 0u); /* it may cut a batch */
    uint32_t load = (uint32_t)cost.sample * LOAD_UNIT +
                    (uint32_t)cost.batch * LOAD_UNIT / plan->batch +
                    each_row * LOAD_UNIT / plan->stride + witnesses;
    return load <= plan->tracker.period_ticks * (LOAD_UNIT * percent / 100);
}

static bool fits(const struct plan *plan, enum work work) {
    return is_within(plan, work, work == CALM_WITH_BURST ? BURST_LOAD_PERCENT : LOAD_PERCENT);
}

/* Lowers `*value`, a field of a plan that fits, as far towards `lowest` as is comfortable. Unless
 * that is `urgent`, a plan with room for a burst or for lively motion keeps it. */
static void minimise(struct plan *plan, uint32_t *value, uint32_t lowest, bool urgent) {
    bool burst = !urgent && fits(plan, CALM_WITH_BURST);
    bool lively = !urgent && fits(plan, LIVELY);
    uint32_t percent = urgent ? URGENT_LOAD_PERCENT : COMFORTABLE_LOAD_PERCENT;
    uint32_t fitting = *value;
    while (lowest < fitting) {
        *value = (lowest + fitting) / 2;
        if (is_within(plan, CALM, percent) && (!burst || fits(plan, CALM_WITH_BURST)) &&
            (!lively || fits(plan, LIVELY))) {
            fitting = *value;
        } else {
            lowest = *value + 1;
        }
    }
    *value = fitting;
}

/* While the tracker finds the speed, the FIFO must hold the batch at hand, the next, and what comes
 * in that time. */
static uint32_t longest_batch_for_a_start(uint32_t ticks) {
    uint32_t delayed = divide_up(core_costs()->start, ticks);
    return delayed < FIFO_DEPTH ? (FIFO_DEPTH - delayed) / 2 : 0;
}

/* Starts from the cheapest plan, and spends what is left on witnesses, then rows, then delay.
 * With a controller output on, delay comes before rows. */
static bool make_for_period(struct plan *plan, const struct settings *settings, uint32_t ticks) {
    const int64_t *value = settings->value;
    uint32_t clock_hz = build_clock_mhz() * 1000000;
    bool densest = value[SETTING_WITNESS] == WITNESS_DENSEST;
    uint32_t batch = divide_up(LONGEST_BATCH_US * build_clock_mhz(), ticks);
    uint32_t highest_batch = outputs_are_on(settings) ? OUTPUTS_MAX_BATCH : PLAN_MAX_BATCH;
    if (value[SETTING_WITNESS] != 0 && highest_batch > longest_batch_for_a_start(ticks)) {
        highest_batch = longest_batch_for_a_start(ticks);
    }
    uint32_t lowest_batch = value[SETTING_BATCH] ? (uint32_t)value[SETTING_BATCH] : 1;
    *plan = (struct plan){
        .tracker = {.order = (unsigned)value[SETTING_ORDER],
                    .witness_every = densest ? SPARSEST_WITNESS : (unsigned)value[SETTING_WITNESS],
                    .period_ticks = ticks},
        .batch = value[SETTING_BATCH]    ? lowest_batch
                 : batch < highest_batch ? batch
                                         : highest_batch,
        .stride = divide_up(clock_hz / FEWEST_ROWS_PER_S, ticks),
        .feeds_outputs = outputs_are_on(settings),
    };
    uint32_t lowest_stride = divide_up(clock_hz / MOST_ROWS_PER_S, ticks);
    if (lowest_stride == 1) { /* every sample makes a row, which ends its batch */
        plan->stride = 1;
        plan->batch = lowest_batch;
    }
    if (ticks < build_frame_ticks() || plan->batch == 0 ||
        (plan->tracker.witness_every && plan->batch > longest_batch_for_a_start(ticks)) ||
        !fits(plan, CALM) ||
        (plan->tracker.witness_every &&
         !subnyq_plan_witnesses(&plan->tracker, build_frame_ticks()))) {
        return false;
    }
    while (densest && plan->tracker.witness_every > 1) {
        struct plan denser = *plan;
        denser.tracker.witness_every--;
        if (!fits(&denser, CALM)) {
            break;
        }
        *plan = denser;
    }
    if (plan->feeds_outputs) {
        minimise(plan, &plan->batch, lowest_batch, true);
    }
    minimise(plan, &plan->stride, lowest_stride, false);
    minimise(plan, &plan->batch, lowest_batch, false);
    return true;
}

static bool refuse_period(struct refusal *refusal, const struct settings *settings,
                          uint32_t too_short, enum work work) {
    uint32_t enough = LONGEST_PERIOD_TICKS;
    while (enough - too_short > 1) {
        clock_feed_watchdog(); /* on a busy core the search takes long */
        struct plan plan;
        uint32_t ticks = (too_short + enough) / 2;
        bool good = make_for_period(&plan, settings, ticks) && fits(&plan, work);
        *(good ? &enough : &too_short) = ticks;
    }
    return setting_refuse(refusal, REFUSED_TOO_LOW, SETTING_PERIOD,
                          divide_up(enough * 1000, build_clock_mhz()));
}

/* Rounds up, so that a limit never becomes 0, which is none. */
static int64_t per_sample(int64_t per_second, uint32_t ticks) {
    uint32_t clock_hz = build_clock_mhz() * 1000000;
    uint64_t whole = (uint64_t)per_second / clock_hz;
    uint64_t rest = (uint32_t)per_second - (uint32_t)whole * clock_hz; /* spares __umoddi3 */
    return (int64_t)(whole * ticks + (rest * ticks + clock_hz - 1) / clock_hz);
}

bool plan_make(struct plan *plan, const struct settings *settings, struct refusal *refusal) {
    const int64_t *value = settings->value;
    uint32_t ticks = ((uint32_t)value[SETTING_PERIOD] * build_clock_mhz() + 500) / 1000;
    if (ticks > LONGEST_PERIOD_TICKS) {
        return setting_refuse(refusal, REFUSED_TOO_HIGH, SETTING_PERIOD,
                              LONGEST_PERIOD_TICKS * 1000 / build_clock_mhz());
    }
    if (ticks == 0 || !make_for_period(plan, settings, ticks)) {
        return refuse_period(refusal, settings, ticks, CALM);
    }
    plan->tracker.max_speed = per_sample(value[SETTING_MAX_SPEED], ticks);
    plan->tracker.max_acceleration =
        per_sample(per_sample(value[SETTING_MAX_ACCELERATION], ticks), ticks);
    return true;
}

bool plan_allows_burst(const struct plan *plan, const struct settings *settings,
                       struct refusal *refusal) {
    return fits(plan, CALM_WITH_BURST) ||
           refuse_period(refusal, settings, plan->tracker.period_ticks, CALM_WITH_BURST);
}
