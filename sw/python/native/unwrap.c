/* subnyq.unwrap: rounds phases to steps for the tracker, and takes only whole periods from it. */
#include "sw/host/track/unwrap.h"

#include <math.h>
#include <stdlib.h>

#include "sw/host/track/wide.h"
#include "sw/python/native/call.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD
};

/* Adding ROUNDER to fewer steps than MOST_STEPS leaves them whole, in the low bits. Unlike a cast,
 * every processor can do that to many at once. */
static const double ROUNDER = 0x1.8p52, MOST_STEPS = 0x1p51;

union number {
    double value;
    int64_t bits;
};

struct lane {
    const double *phases;
    double *results;
    size_t count;
    double period, steps_per_unit;
    unsigned order;
    bool has_dropouts;
    size_t next;
    int64_t origin; /* whole periods that the tracker has and the results lack */
    size_t doubt;   /* the first sample whose count is in doubt; SIZE_MAX if none */
};

static int64_t steps_of(const struct lane *lane, double phase) {
    return (union number){phase * lane->steps_per_unit + ROUNDER}.bits -
           (union number){ROUNDER}.bits;
}

static int64_t periods_between(int64_t steps, int64_t position) {
    return (int64_t)((uint64_t)position - (uint64_t)steps + PERIOD / 2) >> 16;
}

static void doubt_from(struct lane *lane, size_t index) {
    lane->doubt = index < lane->doubt ? index : lane->doubt;
}

/* The paper's method needs a phase at every sample. In a dropout, it gets the estimate that `auto`
 * has left in the results. */
WIDE static bool read_words(void *self, uint32_t *words, size_t *count, struct error *error) {
    (void)error;
    struct lane *shared = self;
    const struct lane lane = *shared;
    const size_t wanted =
        lane.count - lane.next < UNWRAP_BLOCK ? lane.count - lane.next : UNWRAP_BLOCK;
    for (size_t i = 0; !lane.has_dropouts && i < wanted; i++) {
        words[i] = (uint32_t)steps_of(&lane, lane.phases[lane.next + i]) & UINT16_MAX;
    }
    for (size_t i = 0, at = lane.next; lane.has_dropouts && i < wanted; i++, at++) {
        words[i] = isfinite(lane.phases[at])         ? (uint16_t)steps_of(&lane, lane.phases[at])
                   : lane.order == SUBNYQ_ORDER_AUTO ? SUBNYQ_SAMPLE_FAINT
                                                     : (uint16_t)steps_of(&lane, lane.results[at]);
    }
    shared->next += *count = wanted;
    return true;
}

static void rewind_words(void *self) {
    ((struct lane *)self)->next = 0;
}

/* Rounding to steps may put a step of half a period on its other side. Order 1 is ordinary
 * unwrapping, so it breaks such ties as NumPy does. Returns the periods that are too many. */
static int64_t excess_at_tie(const struct lane *lane, size_t at) {
    const double step = lane->phases[at] - lane->phases[at - 1];
    double wrapped = remainder(step, lane->period);
    wrapped = fabs(wrapped) == lane->period / 2 ? copysign(wrapped, step) : wrapped;
    const double excess = (lane->results[at] - lane->results[at - 1] - wrapped) / lane->period;
    return isfinite(excess) ? llround(excess) : 0;
}

/* For a lane without dropouts. Returns the union of the flags. */
WIDE static uint32_t add_periods(struct lane lane, struct unwrapped block) {
    const int64_t zero = (union number){ROUNDER}.bits - lane.origin;
    uint32_t flags = 0;
    for (size_t i = 0; i < block.count; i++) {
        const double phase = lane.phases[block.first + i];
        const union number periods = {
            .bits = zero + periods_between(steps_of(&lane, phase), block.positions[i])};
        lane.results[block.first + i] = phase + (periods.value - ROUNDER) * lane.period;
    }
    for (size_t i = 0; i < block.count; i++) {
        flags |= block.flags[i];
    }
    return flags;
}

static bool take_positions(void *self, const struct unwrapped *block, struct error *error) {
    (void)error;
    struct lane lane = *(struct lane *)self;
    const uint32_t doubts =
        SUBNYQ_LOST | (lane.order == SUBNYQ_ORDER_AUTO ? SUBNYQ_UNSURE : SUBNYQ_MARGIN);
    if (block->first == 0) {
        lane.origin = periods_between(steps_of(&lane, *lane.phases), *block->positions);
    }
    const bool is_plain = !lane.has_dropouts && !(add_periods(lane, *block) & doubts);
    for (size_t i = 0, at = block->first; !is_plain && i < block->count; i++, at++) {
        const double phase = lane.phases[at];
        if (!isfinite(phase)) {
            lane.results[at] = (uint16_t)block->positions[i] / lane.steps_per_unit;
            doubt_from(&lane, block->flags[i] & doubts & ~(uint32_t)SUBNYQ_UNSURE ? at : SIZE_MAX);
            continue;
        }
        const int64_t periods = periods_between(steps_of(&lane, phase), block->positions[i]);
        lane.results[at] = phase + (double)(periods - lane.origin) * lane.period;
        if (block->flags[i] & doubts) {
            doubt_from(&lane, at);
            lane.origin += lane.order == 1 && at > 0 ? excess_at_tie(&lane, at) : 0;
            lane.results[at] = phase + (double)(periods - lane.origin) * lane.period;
        }
    }
    *(struct lane *)self = lane;
    return true;
}

/* The paper's method starts from rest, so it sees a steady speed as a step. The differences of a
 * step grow with their order, by the middle binomial coefficient. */
static bool starts_too_fast(const struct lane *lane) {
    static const double growth[SUBNYQ_ORDER_MAX + 1] = {0, 0, 1, 1, 2, 3, 6, 10, 20};
    return lane->count > 2 &&
           fabs(lane->results[1] - lane->results[0]) * growth[lane->order] > lane->period / 2;
}

static bool run(struct lane *lane, unsigned order, struct error *error) {
    struct unwrap_report report;
    lane->order = order;
    if (!unwrap(&(struct phase_source){lane, read_words, rewind_words},
                &(struct unwrap_options){.order = order},
                &(struct position_sink){lane, take_positions}, &report, error)) {
        return false;
    }
    doubt_from(lane, report.other_rest_at ? report.other_rest_at : SIZE_MAX);
    doubt_from(lane, starts_too_fast(lane) ? 2 : SIZE_MAX);
    return true;
}

WIDE static size_t count_measured(struct lane lane) {
    size_t count = 0;
    for (size_t i = 0; i < lane.count; i++) {
        count += fabs(lane.phases[i]) * lane.steps_per_unit < MOST_STEPS;
    }
    return count;
}

/* The tracker gets the part from the first measured phase to the last. */
static bool unwrap_lane(const struct lane whole, unsigned order, size_t *doubt,
                        struct error *error) {
    const size_t measured = count_measured(whole);
    size_t first = 0, end = measured == whole.count ? measured : 0;
    for (size_t i = 0; measured < whole.count && i < whole.count; i++) {
        if (fabs(whole.phases[i]) * whole.steps_per_unit < MOST_STEPS) {
            first = end ? first : i;
            end = i + 1;
        } else if (isfinite(whole.phases[i])) {
            return fail_usage(error, "p holds %g, which is too many periods: the limit is 3e10",
                              whole.phases[i]);
        }
    }
    struct lane part = whole;
    part.phases += first;
    part.results += first;
    part.count = end - first;
    part.has_dropouts = measured < part.count;
    const bool needs_estimates = order != SUBNYQ_ORDER_AUTO && part.has_dropouts;
    if ((needs_estimates && !run(&part, SUBNYQ_ORDER_AUTO, error)) ||
        (measured && !run(&part, order, error))) {
        return false;
    }
    for (size_t i = 0; measured < whole.count && i < whole.count; i++) {
        whole.results[i] = isfinite(whole.phases[i]) ? whole.results[i] : NAN;
    }
    *doubt = part.doubt == SIZE_MAX ? SIZE_MAX : first + part.doubt;
    return true;
}

/* Each of `lanes` has `count` phases. `doubts` gets, for each, the first sample whose count is in
 * doubt, or SIZE_MAX. */
EXPORTED bool binding_unwrap(struct call *call, const double *phases, double *results,
                             size_t *doubts, size_t lanes, size_t count, double period,
                             size_t order) {
    call_begin(call);
    bool is_done = true;
    for (size_t i = 0; is_done && i < lanes; i++) {
        const struct lane lane = {phases + i * count, results + i * count, count, period,
                                  PERIOD / period,    .doubt = SIZE_MAX};
        is_done = unwrap_lane(lane, (unsigned)order, &doubts[i], &call->error);
    }
    return call_end(call, is_done);
}
