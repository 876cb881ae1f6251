#include "sw/firmware/application/planner.h"

#include "sw/firmware/costs.h"
#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/clock.h"
#include "sw/firmware/realtime/outputs.h"
#include "sw/firmware/realtime/row_span.h"
#include "sw/lib/tracker/steps.h"

enum {
    MOST_ROWS_PER_S = 11000,  /* what the UART carries with their ADC codes, and some to spare */
    FEWEST_ROWS_PER_S = 1000, /* unless the user sets the row rate */
    SHORTEST_PHASE_US = 10,   /* in phase rows, which then load the UART as much */
    LOWEST_ROW_MILLIHERTZ = 1000,
    LONGEST_BATCH_US = 200, /* unless the user sets the batch */
    SPARSEST_WITNESS = 16,  /* unless the user sets the witnesses */
    LONGEST_PERIOD_TICKS = 1 << 20,

    /* At the automatic rate. */
    AUTO_ROW_US = 100,
    AUTO_SPARSEST_WITNESS = 4,

    LOAD_UNIT = 256, /* loads are in these parts of a cycle per sample */
    /* A burst may use some of what costs.load_percent leaves. */
    BURST_LOAD_PERCENT = 98,
    SHORT_BATCH_BURST_PERCENT = 100, /* short batches grow under load, which makes them cheaper */
    BUDGET_PERCENT = 98,             /* with disturbances; the rest keeps the main loop alive */
    /* More rows and smaller batches must leave room for rough motion, which costs more to track. */
    COMFORTABLE_LOAD_PERCENT = 70,
    STRAINED_LOAD_PERCENT = 90,
    SUMS_LOAD_PERCENT = 80,     /* the main loop needs the rest to keep the link busy */
    PHASES_LOAD_PERCENT = 82,   /* likewise */
    READ_OUT_LOAD_PERCENT = 75, /* likewise; and the watch on the ring grows with the batches */
    WITNESS_LOAD_PERCENT = 75,  /* the rest pays for spikes and gaps */
    URGENT_LOAD_PERCENT = 85,   /* for short batches, which the outputs need under acceleration */
};

/* Samples in AUTO_ROW_US: 100, 50, 40, 20 and 10 kS/s. Each gives whole ticks on any clock. */
static const uint8_t AUTO_STRIDES[] = {10, 5, 4, 2, 1};

/* What the core may have to do besides tracking calm motion. */
enum {
    CALM = 0,
    BURST = 1 << 0,
    ROUGH = 1 << 1,
    READ_OUT = 1 << 2, /* of a burst, for which the main loop needs time beside it */
};

static uint32_t divide_up(uint32_t dividend, uint32_t divisor) {
    return (dividend + divisor - 1) / divisor;
}

static uint32_t clock_hz(void) {
    return build_clock_mhz() * 1000000;
}

static const struct costs *core_costs(void) {
    return build_has(BUILD_FAST_CORE_BIT) ? &FAST_CORE_COSTS : &LITE_CORE_COSTS;
}

static uint32_t load_of(struct cost cost, uint32_t batch) {
    return (uint32_t)cost.sample * LOAD_UNIT + (uint32_t)cost.batch * LOAD_UNIT / batch;
}

static uint32_t load(const struct plan *plan, unsigned work) {
    const struct costs *costs = core_costs();
    const uint32_t batch = plan->batch;
    const uint32_t every = plan->tracker.witness_every;
    struct tracking_cost tracking = tracking_cost(costs, plan->tracker.order, every);
    uint32_t total = every ? costs->witness * LOAD_UNIT / every : 0;
    if (work & ROUGH && (every || plan->tracker.order == SUBNYQ_ORDER_AUTO)) {
        tracking = costs->rough;
    }
    uint32_t row = costs->row + (plan->copies_phases ? costs->phases : 0U);
    total += load_of(tracking.cost, batch) + row * LOAD_UNIT / plan->stride;
    total += plan->sums_rows ? load_of(costs->sum, plan->stride) : 0;
    total += work & BURST ? load_of(costs->burst, batch) : 0;
    total += plan->feeds_outputs ? outputs_cost(costs, batch) * LOAD_UNIT / batch : 0;

    /* A row within a batch costs one more call of the tracker. */
    uint32_t call = (uint32_t)tracking.call * LOAD_UNIT;
    total += batch > 1 ? call / plan->stride : 0;
    return total - (batch > 1 && batch % plan->stride == 0 ? call / batch : 0);
}

/* The rate does not depend on this share: near the top, the tracker checks less often. */
static uint32_t limits_percent(const struct plan *plan) {
    return plan->timing.max_speed || plan->timing.max_acceleration ? core_costs()->limits_percent
                                                                   : 0;
}

static uint32_t limits_cycles(const struct plan *plan) {
    return plan->tracker.period_ticks * limits_percent(plan) / 100;
}

static bool takes_at_most(const struct plan *plan, unsigned work, uint32_t percent) {
    return load(plan, work) <= plan->tracker.period_ticks * (LOAD_UNIT * percent / 100);
}

static bool fits(const struct plan *plan, unsigned work) {
    return takes_at_most(plan, work,
                         !(work & BURST) ? core_costs()->load_percent
                         : plan->batch < OUTPUTS_MAX_BATCH && plan->feeds_outputs
                             ? SHORT_BATCH_BURST_PERCENT
                             : BURST_LOAD_PERCENT);
}

/* While the tracker finds the speed or makes a join, the FIFO must hold the batch at hand, the
 * next, and what comes in that time. */
static uint32_t longest_batch_for_a_start(const struct plan *plan) {
    const struct costs *costs = core_costs();
    const bool alone = plan->tracker.witness_every == 0;
    uint32_t delayed = divide_up((alone ? costs->start_alone : costs->start) +
                                     (plan->feeds_outputs ? costs->start_outputs : 0U),
                                 plan->tracker.period_ticks);
    return alone && plan->tracker.order != SUBNYQ_ORDER_AUTO ? PLAN_MAX_BATCH
           : delayed < FIFO_DEPTH                            ? (FIFO_DEPTH - delayed) / 2
                                                             : 0;
}

/* Outputs are fed before the gap's end, and after it. */
static bool outlasts_a_dropout(const struct plan *plan) {
    const struct costs *costs = core_costs();
    return plan->tracker.period_ticks * FIFO_DEPTH >=
           costs->dropout + (plan->feeds_outputs ? 2U * costs->start_outputs : 0);
}

static uint32_t longest_batch(const struct plan *plan) {
    return least(plan->feeds_outputs ? OUTPUTS_MAX_BATCH : PLAN_MAX_BATCH,
                 longest_batch_for_a_start(plan));
}

/* Sets the stride, with the batch that costs least: the longest, or the longest of whole rows. */
static void set_stride(struct plan *plan, const struct settings *settings, uint32_t stride) {
    stride = stride > 1 ? stride : 1;
    plan->stride = stride;
    plan->batch = (uint32_t)settings->value[SETTING_BATCH];
    if (plan->batch != 0) {
        return;
    }
    uint32_t longest = divide_up(LONGEST_BATCH_US * build_clock_mhz(), plan->tracker.period_ticks);
    longest = least(longest, longest_batch(plan));
    plan->batch = stride == 1 || longest == 0 ? 1 : longest;
    if (plan->batch > stride) {
        uint32_t before = load(plan, CALM);
        plan->batch -= longest % stride;
        plan->batch = load(plan, CALM) < before ? plan->batch : longest;
    }
}

static uint32_t shortest_stride(uint32_t ticks) {
    return divide_up(clock_hz() / MOST_ROWS_PER_S, ticks);
}

/* The cheapest plan for a period. `stride` is 0 to leave the rows to it. */
static bool make_cheapest(struct plan *plan, const struct settings *settings, uint32_t ticks,
                          uint32_t stride) {
    const int64_t *value = settings->value;
    unsigned sparsest = stride ? AUTO_SPARSEST_WITNESS : SPARSEST_WITNESS;
    *plan = (struct plan){
        .tracker = {.order = (unsigned)value[SETTING_ORDER],
                    .witness_every = (int32_t)value[SETTING_WITNESS] == WITNESS_DENSEST
                                         ? sparsest
                                         : (unsigned)value[SETTING_WITNESS],
                    .period_ticks = ticks},
        .feeds_outputs = outputs_are_on(settings),
    };
    if (ticks < build_frame_ticks()) {
        return false;
    }
    if (stride == 0) {
        stride = shortest_stride(ticks) == 1 ? 1 : divide_up(clock_hz() / FEWEST_ROWS_PER_S, ticks);
    }
    set_stride(plan, settings, stride);
    /* The top rates need batches up to half as long again, even where the batch is stated. */
    const uint32_t longest = least(plan->batch + plan->batch / 2 + 1, longest_batch(plan));
    while (!(int32_t)value[SETTING_AUTO_RATE] && stride > 1 && plan->batch < longest &&
           !takes_at_most(plan, CALM, STRAINED_LOAD_PERCENT)) {
        plan->batch++;
    }
    return plan->batch != 0 && plan->batch <= longest_batch_for_a_start(plan) && fits(plan, CALM) &&
           (plan->tracker.witness_every == 0 ||
            (outlasts_a_dropout(plan) &&
             subnyq_plan_witnesses(&plan->tracker, build_frame_ticks())));
}

/* The highest rate with a row every AUTO_ROW_US and room for a burst, or else the lowest. */
static uint32_t auto_stride(const struct settings *settings) {
    const uint8_t *stride = AUTO_STRIDES;
    for (struct plan plan; *stride != 1; stride++) {
        if (make_cheapest(&plan, settings, AUTO_ROW_US * build_clock_mhz() / *stride, *stride) &&
            fits(&plan, BURST)) {
            break;
        }
    }
    return *stride;
}

/* A new spacing of the witnesses costs the count. So at the automatic rate it is one that also fits
 * with an output on and a burst armed. The checks of the limits are paid for first. */
static void add_witnesses(struct plan *plan, bool auto_rate) {
    struct plan denser = *plan;
    denser.feeds_outputs |= auto_rate;
    denser.tracker.period_ticks -= limits_cycles(plan);
    while (
        --denser.tracker.witness_every != 0 &&
        (auto_rate ? fits(&denser, BURST) : takes_at_most(&denser, CALM, WITNESS_LOAD_PERCENT))) {
        plan->tracker.witness_every = denser.tracker.witness_every;
    }
}

/* Lowers `*value`, a field of a plan that fits, as far towards `lowest` as `percent` of the cycles
 * allow. If the plan has room for work that is named in `kept`, it keeps that. */
static void minimise(struct plan *plan, uint32_t *value, uint32_t lowest, uint32_t percent,
                     unsigned kept) {
    percent -= plan->feeds_outputs ? 0 : limits_percent(plan);
    if (!takes_at_most(plan, CALM, percent)) {
        return;
    }
    bool burst = kept & BURST && fits(plan, BURST);
    bool rough = kept & ROUGH && fits(plan, ROUGH);
    const uint32_t highest = *value;
    /* A batch of whole rows is cheaper than its neighbours, so low values are tried one by one. */
    for (*value = lowest; *value < highest; *value += *value / PLAN_MAX_BATCH * 4 + 1) {
        clock_feed_watchdog();
        if (takes_at_most(plan, CALM, percent) && (!burst || fits(plan, BURST)) &&
            (!rough || fits(plan, ROUGH)) &&
            (!(kept & READ_OUT) || takes_at_most(plan, BURST, READ_OUT_LOAD_PERCENT))) {
            return;
        }
    }
    *value = highest;
}

/* Takes the stride nearest to the row rate, or phase rows where only they can carry every sample.
 * Refuses with the highest rate of plain rows that link and core carry. */
static bool set_row_rate(struct plan *plan, const struct settings *settings,
                         struct refusal *refusal) {
    const int64_t wanted = settings->value[SETTING_ROW_RATE];
    const uint32_t ticks = plan->tracker.period_ticks;
    const uint64_t millihertz = (uint64_t)clock_hz() * 1000 / ticks; /* of the samples */
    if (wanted != ROW_RATE_ALL && wanted < LOWEST_ROW_MILLIHERTZ) {
        return setting_refuse(refusal, REFUSED_TOO_LOW, SETTING_ROW_RATE, LOWEST_ROW_MILLIHERTZ);
    }
    uint32_t nearest = row_rate_stride(wanted, millihertz);
    uint32_t stride = nearest > shortest_stride(ticks) ? nearest : shortest_stride(ticks);
    const uint32_t fitting = plan->stride;
    if (wanted == ROW_RATE_ALL && stride > 1 && ticks >= SHORTEST_PHASE_US * build_clock_mhz()) {
        plan->copies_phases = true;
        set_stride(plan, settings, PHASE_ROW_SAMPLES);
        if (takes_at_most(plan, CALM, PHASES_LOAD_PERCENT)) {
            return true;
        }
        plan->copies_phases = false;
    }
    for (set_stride(plan, settings, stride); stride < fitting && !fits(plan, CALM);) {
        clock_feed_watchdog();
        set_stride(plan, settings, ++stride);
    }
    return stride == nearest || setting_refuse(refusal, REFUSED_TOO_HIGH, SETTING_ROW_RATE,
                                               (int64_t)(millihertz / stride));
}

/* Spends what the cheapest plan leaves on witnesses, then rows, then delay. With a controller
 * output on, delay comes before rows. The row rate has no say in the witnesses, so it costs no
 * count. */
static bool spend(struct plan *plan, const struct settings *settings, struct refusal *refusal) {
    const int64_t *value = settings->value;
    const bool auto_rate = (int32_t)value[SETTING_AUTO_RATE];
    const uint32_t shortest_batch = (int32_t)value[SETTING_BATCH] ? plan->batch : 1;
    if ((int32_t)value[SETTING_WITNESS] == WITNESS_DENSEST) {
        add_witnesses(plan, auto_rate);
    }
    if (value[SETTING_ROW_RATE] != ROW_RATE_AUTO && !set_row_rate(plan, settings, refusal)) {
        return false;
    }
    if (plan->feeds_outputs) {
        minimise(plan, &plan->batch, shortest_batch, URGENT_LOAD_PERCENT, auto_rate ? BURST : CALM);
    }
    /* Beside an output, rows that cut the batches would leave too little for disturbances. */
    if (value[SETTING_ROW_RATE] == ROW_RATE_AUTO && auto_rate && plan->feeds_outputs &&
        plan->batch == 2 * plan->stride && !takes_at_most(plan, CALM, COMFORTABLE_LOAD_PERCENT)) {
        plan->stride = plan->batch;
        return true;
    }
    if (value[SETTING_ROW_RATE] == ROW_RATE_AUTO && !auto_rate) {
        minimise(plan, &plan->stride, shortest_stride(plan->tracker.period_ticks),
                 COMFORTABLE_LOAD_PERCENT, BURST | ROUGH);
    }
    minimise(plan, &plan->batch, shortest_batch, COMFORTABLE_LOAD_PERCENT,
             BURST | ROUGH | READ_OUT);
    return true;
}

/* Searches in `plan`, since the stack has no room for another. */
static bool refuse_period(struct refusal *refusal, const struct settings *settings,
                          struct plan *plan, unsigned work) {
    uint32_t too_short = plan->tracker.period_ticks;
    uint32_t enough = LONGEST_PERIOD_TICKS;
    while (enough - too_short > 1) {
        clock_feed_watchdog(); /* on a busy core the search takes long */
        uint32_t ticks = (too_short + enough) / 2;
        bool good = make_cheapest(plan, settings, ticks, 0);
        if (good && work != CALM && (int32_t)settings->value[SETTING_WITNESS] == WITNESS_DENSEST) {
            add_witnesses(plan, false);
        }
        *(good && fits(plan, work) ? &enough : &too_short) = ticks;
    }
    return setting_refuse(refusal, REFUSED_TOO_LOW, SETTING_PERIOD,
                          divide_up(enough * 1000, build_clock_mhz()));
}

/* What steady motion leaves. Under a backlog that is more, since rows, their sums and short batches
 * give way. */
static void set_budget(struct plan *plan) {
    const uint32_t ticks = plan->tracker.period_ticks;
    struct plan lean = *plan;
    lean.sums_rows = false;
    lean.batch = plan->feeds_outputs ? least(2 * plan->batch, PLAN_MAX_BATCH) : PLAN_MAX_BATCH;
    lean.stride = greatest(plan->stride, PLAN_MAX_BATCH);
    const uint32_t used = divide_up(load(&lean, CALM), LOAD_UNIT);
    const uint32_t usable = ticks * BUDGET_PERCENT / 100;
    plan->spare_cycles = used < usable ? usable - used : 1;
    plan->idle_cycles =
        ticks - least(ticks, divide_up(load(plan, CALM), LOAD_UNIT) + limits_cycles(plan));
}

bool plan_make(struct plan *plan, struct settings *settings, struct refusal *refusal) {
    int64_t *value = settings->value;
    const uint32_t mhz = build_clock_mhz();
    const uint32_t stride = (int32_t)value[SETTING_AUTO_RATE] ? auto_stride(settings) : 0;
    if (stride != 0) {
        value[SETTING_PERIOD] = AUTO_ROW_US * 1000 / stride;
    }
    const uint32_t ticks = ((uint32_t)value[SETTING_PERIOD] * mhz + 500) / 1000;
    if (ticks > LONGEST_PERIOD_TICKS) {
        return setting_refuse(refusal, REFUSED_TOO_HIGH, SETTING_PERIOD,
                              LONGEST_PERIOD_TICKS * 1000 / mhz);
    }
    if (!make_cheapest(plan, settings, ticks, stride)) {
        return refuse_period(refusal, settings, plan, CALM);
    }
    plan->timing = (struct subnyq_timing){clock_hz(), value[SETTING_MAX_SPEED],
                                          value[SETTING_MAX_ACCELERATION]};
    plan->fault_delay =
        divide_up(divide_up((uint32_t)value[SETTING_FAULT_DELAY], 1000) * mhz, ticks);
    if (!spend(plan, settings, refusal)) {
        return false;
    }
    set_budget(plan);
    return true;
}

/* Takes the shortest stride that is no strain, or else the longest. */
void plan_sum_rows(struct plan *plan) {
    const uint32_t shortest = shortest_stride(plan->tracker.period_ticks);
    struct plan next = *plan;
    next.sums_rows = true;
    next.copies_phases = false;
    for (next.stride = shortest; next.stride <= ROW_SUM_MAX_SAMPLES; next.stride += shortest) {
        if (fits(&next, CALM)) {
            *plan = next;
            set_budget(plan);
            if (takes_at_most(plan, CALM, SUMS_LOAD_PERCENT)) {
                return;
            }
        }
    }
}

bool plan_allows_burst(const struct plan *plan, const struct settings *settings,
                       struct refusal *refusal) {
    if (fits(plan, BURST)) {
        return true;
    }
    struct plan sparser = *plan;
    const uint32_t ticks = plan->tracker.period_ticks;
    set_stride(&sparser, settings, divide_up(clock_hz() / FEWEST_ROWS_PER_S, ticks));
    if (settings->value[SETTING_ROW_RATE] == ROW_RATE_AUTO || !fits(&sparser, BURST)) {
        return refuse_period(refusal, settings, &sparser, BURST);
    }
    uint32_t stride = plan->stride;
    do {
        clock_feed_watchdog();
        set_stride(&sparser, settings, ++stride);
    } while (!fits(&sparser, BURST));
    return setting_refuse(refusal, REFUSED_TOO_HIGH, SETTING_ROW_RATE,
                          (int64_t)((uint64_t)clock_hz() * 1000 / ticks / sparser.stride));
}
