/* subnyq.unwrap: rounds phases to steps for the tracker, and takes only whole periods from it. */
#include "sw/host/track/unwrap.h"

#include <math.h>
#include <stdlib.h>

#include "sw/python/native/call.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD
};

/* Beyond so many steps, a double hardly tells one part of a period from another. */
static const double MOST_STEPS = 0x1p62;

struct lane {
    const double *phases;
    double *results;
    size_t count;
    double period, steps_per_unit;
    unsigned order;
    size_t next;
    int64_t origin; /* whole periods that the tracker has and the results lack */
    size_t doubt;   /* the first sample whose count is in doubt; SIZE_MAX if none */
};

static int64_t steps_of(const struct lane *lane, double phase) {
    const double exact = phase * lane->steps_per_unit;
    return (int64_t)(exact + copysign(0.5, exact));
}

static int64_t periods_between(int64_t steps, int64_t position) {
    return (int64_t)((uint64_t)position - (uint64_t)steps + PERIOD / 2) >> 16;
}

static void doubt_from(struct lane *lane, size_t index) {
    lane->doubt = index < lane->doubt ? index : lane->doubt;
}

/* The paper's method needs a phase at every sample. In a dropout, it gets the estimate that `auto`
 * has left in the results. */
static bool read_words(void *self, uint32_t *words, size_t *count, struct error *error) {
    (void)error;
    struct lane *shared = self;
    const struct lane lane = *shared;
    const size_t wanted =
        lane.count - lane.next < UNWRAP_BLOCK ? lane.count - lane.next : UNWRAP_BLOCK;
    for (size_t i = 0, at = lane.next; i < wanted; i++, at++) {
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

static bool take_positions(void *self, const struct unwrapped *block, struct error *error) {
    (void)error;
    struct lane lane = *(struct lane *)self;
    const uint32_t doubts =
        SUBNYQ_LOST | (lane.order == SUBNYQ_ORDER_AUTO ? SUBNYQ_UNSURE : SUBNYQ_MARGIN);
    if (block->first == 0) {
        lane.origin = periods_between(steps_of(&lane, *lane.phases), *block->positions);
    }
    for (size_t i = 0, at = block->first; i < block->count; i++, at++) {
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

/* The tracker gets the part from the first measured phase to the last. */
static bool unwrap_lane(const struct lane whole, unsigned order, size_t *doubt,
                        struct error *error) {
    size_t first = 0, end = 0, measured = 0;
    for (size_t i = 0; i < whole.count; i++) {
        if (fabs(whole.phases[i]) * whole.steps_per_unit < MOST_STEPS) {
            first = measured++ ? first : i;
            end = i + 1;
        } else if (isfinite(whole.phases[i])) {
            return fail_usage(error, "p holds %g, which is too many periods to show a phase",
                              whole.phases[i]);
        }
    }
    struct lane part = whole;
    part.phases += first;
    part.results += first;
    part.count = end - first;
    const bool needs_estimates = order != SUBNYQ_ORDER_AUTO && measured < part.count;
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
