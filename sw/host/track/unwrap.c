/* A survey reads the recording through, hindsight makes a plan of it, and the last pass follows.
 * While the start is settled and the motion calm, no plan is needed, and one pass does. */
#include "sw/host/track/unwrap.h"

#include <stdlib.h>

#include "sw/host/track/fixed_order.h"
#include "sw/host/track/hindsight.h"

enum {
    CALM_OPENING = 16 /* samples that the search takes to begin a calm recording */
};

struct unwrapper {
    const struct phase_source *source;
    const struct unwrap_options *options;
    const struct position_sink *sink;
    uint64_t given;      /* to the sink */
    bool may_stop;       /* the survey, once it has seen a start from rest */
    bool is_stopped;     /* a pass has been ended early, and not by an error */
    int64_t speed_there; /* the survey's, where the options know it; valid if `is_there` */
    bool is_there;
    int64_t end_speed; /* the survey's */
    struct exact_orders exact;
    struct course_plan plan;
    struct rests rests;
    struct course course;
};

static bool read_surveyed(void *context, uint32_t *words, size_t *count, struct error *error) {
    struct unwrapper *self = context;
    if (!self->source->read(self->source->self, words, count, error)) {
        return false;
    }
    exact_orders_add(&self->exact, words, *count);
    return true;
}

static void rewind_surveyed(void *context) {
    struct unwrapper *self = context;
    self->source->rewind(self->source->self);
    exact_orders_begin(&self->exact);
}

static bool take_survey(void *context, const struct unwrapped *block, struct error *error) {
    (void)error;
    struct unwrapper *self = context;
    const uint64_t first = self->course.log.first, end = block->first + block->count;
    if (first >= end) {
        return true;
    }
    self->end_speed = block->positions[block->count - 1] - (block->positions - 1)[block->count - 1];
    rests_add(&self->rests, block, first);
    const uint64_t sample = self->options->speed_at > first ? self->options->speed_at : first + 1;
    if (sample >= block->first && sample < end) {
        const int64_t *position = &block->positions[sample - block->first];
        self->speed_there = position[0] - position[-1];
        self->is_there = !(block->flags[sample - block->first] & SUBNYQ_LOST);
    }
    self->is_stopped = self->may_stop && self->rests.starts_from_rest;
    return !self->is_stopped;
}

static bool survey(struct unwrapper *self, struct error *error) {
    self->is_there = false;
    self->end_speed = 0;
    rests_begin(&self->rests);
    if (!course_run(&self->course, &(struct phase_source){self, read_surveyed, rewind_surveyed},
                    self->options, &self->plan, 0, &(struct position_sink){self, take_survey},
                    error)) {
        return false;
    }
    rests_end(&self->rests, self->course.reel.filled);
    return true;
}

/* The first survey has to count every order as exact until it fails. That matters only if there was
 * a close choice. */
static bool survey_orders(struct unwrapper *self, struct error *error) {
    struct plausible_orders *orders = &self->plan.orders;
    *orders = (struct plausible_orders){.exact = ALL_ORDERS};
    if (!survey(self, error)) {
        return false;
    }
    self->may_stop = false;
    orders->exact = self->exact.orders;
    const struct course *course = &self->course;
    if (!course->log.choice_count && !course->log.has_overruled &&
        !(course->lasting_flags & SUBNYQ_LOST)) {
        return true;
    }
    return (!orders->exact || plausible_orders_find(orders, self->source, self->plan.start_speed,
                                                    self->end_speed, error)) &&
           survey(self, error);
}

static int64_t within_range(double speed) {
    return llround(fmax(fmin(speed, INT32_MAX), -INT32_MAX));
}

static bool is_speed_given(const struct unwrap_options *options) {
    return options->knows_speed && options->speed_at == 0;
}

static bool make_plan(struct unwrapper *self, struct unwrap_report *report, struct error *error) {
    const struct unwrap_options *options = self->options;
    const bool is_given = is_speed_given(options);
    if (!survey_orders(self, error)) {
        return false;
    }
    int64_t periods = 0;
    if (is_given || (options->knows_speed && self->is_there)) {
        report->basis = SPEED_KNOWN;
        periods =
            is_given ? 0 : llround(in_periods(within_range(options->speed) - self->speed_there));
    } else {
        self->rests.starts_from_rest |= self->given > 0; /* as the blocks so far have it */
        periods = hindsight_start(&self->course.log, &self->rests, report);
    }
    self->plan.start_speed = within_range((double)(self->plan.start_speed + periods * STEPS));
    if (periods != 0 && !survey(self, error)) {
        return false;
    }
    hindsight_hints(&self->course.log, &self->rests, &self->plan, report);
    return true;
}

/* Passes over the blocks that an earlier pass has given. */
static bool give(void *context, const struct unwrapped *block, struct error *error) {
    struct unwrapper *self = context;
    if (block->first < self->given) {
        return true;
    }
    self->given += block->count;
    return self->sink->take(self->sink->self, block, error);
}

static bool give_while_calm(void *context, const struct unwrapped *block, struct error *error) {
    struct unwrapper *self = context;
    const struct course_log *log = &self->course.log;
    self->is_stopped = log->searched > CALM_OPENING || log->choice_count || log->has_overruled ||
                       self->course.lasting_flags & SUBNYQ_LOST;
    if (log->first < block->first + block->count) {
        rests_add(&self->rests, block, log->first);
    }
    return !self->is_stopped && give(self, block, error);
}

/* For a recording whose speed is given, or that starts from rest. */
static bool follow_unplanned(struct unwrapper *self, struct unwrap_report *report,
                             struct error *error) {
    self->plan.orders = (struct plausible_orders){.exact = ALL_ORDERS};
    self->is_stopped = false;
    rests_begin(&self->rests);
    if (!course_run(&self->course, self->source, self->options, &self->plan, 0,
                    &(struct position_sink){self, give_while_calm}, error)) {
        return false;
    }
    rests_end(&self->rests, self->course.reel.filled);
    report->basis = self->options->knows_speed ? SPEED_KNOWN : SPEED_OF_REST;
    report->rest_at = self->options->knows_speed ? 0 : self->course.log.first;
    hindsight_hints(&self->course.log, &self->rests, &self->plan, report);
    return true;
}

static bool follow_plan(struct unwrapper *self, struct unwrap_report *report, struct error *error) {
    if (self->options->order != SUBNYQ_ORDER_AUTO) {
        const bool is_known = report->basis == SPEED_KNOWN;
        *report = (struct unwrap_report){.basis = is_known ? SPEED_KNOWN : SPEED_ASSUMED};
        return fixed_order_run(self->source, self->options->order,
                               is_known ? self->plan.start_speed : 0, self->sink, &report->is_lost,
                               error);
    }
    const bool done = course_run(&self->course, self->source, self->options, &self->plan,
                                 report->basis == SPEED_UNCLEAR ? SUBNYQ_UNSURE : 0,
                                 &(struct position_sink){self, give}, error);
    report->is_lost = self->course.lasting_flags & SUBNYQ_LOST;
    return done;
}

static bool unwrap_auto(struct unwrapper *self, struct unwrap_report *report, struct error *error) {
    const struct unwrap_options *options = self->options;
    self->plan.start_speed = is_speed_given(options) ? within_range(options->speed) : 0;
    self->plan.hint_count = self->given = 0;
    self->may_stop = !options->knows_speed;
    self->is_stopped = false;
    if (!is_speed_given(options)) {
        if (make_plan(self, report, error)) {
            return follow_plan(self, report, error);
        }
        if (!self->is_stopped) {
            return false;
        }
    }
    self->may_stop = false;
    return follow_unplanned(self, report, error) ||
           (self->is_stopped && make_plan(self, report, error) && follow_plan(self, report, error));
}

bool unwrap(const struct phase_source *source, const struct unwrap_options *options,
            const struct position_sink *sink, struct unwrap_report *report, struct error *error) {
    *report = (struct unwrap_report){.basis = SPEED_ASSUMED};
    if (options->order != SUBNYQ_ORDER_AUTO && !(options->knows_speed && options->speed_at > 0)) {
        report->basis = options->knows_speed ? SPEED_KNOWN : SPEED_ASSUMED;
        return fixed_order_run(source, options->order,
                               options->knows_speed ? within_range(options->speed) : 0, sink,
                               &report->is_lost, error);
    }
    struct unwrapper *self = malloc(sizeof *self);
    if (!self) {
        return fail(error, "out of memory");
    }
    self->source = source;
    self->options = options;
    self->sink = sink;
    const bool done = unwrap_auto(self, report, error);
    free(self);
    return done;
}
