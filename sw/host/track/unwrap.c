/* A survey reads the recording through, hindsight makes a plan of it, and the last pass follows. */
#include "sw/host/track/unwrap.h"

#include <stdlib.h>

#include "sw/host/track/fixed_order.h"
#include "sw/host/track/hindsight.h"

struct unwrapper {
    const struct phase_source *source;
    const struct unwrap_options *options;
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
    return true;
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

static bool make_plan(struct unwrapper *self, struct unwrap_report *report, struct error *error) {
    const struct unwrap_options *options = self->options;
    const bool is_given = options->knows_speed && options->speed_at == 0;
    self->plan.start_speed = is_given ? within_range(options->speed) : 0;
    self->plan.hint_count = 0;
    if (!survey_orders(self, error)) {
        return false;
    }
    int64_t periods = 0;
    if (is_given || (options->knows_speed && self->is_there)) {
        report->basis = SPEED_KNOWN;
        periods =
            is_given ? 0 : llround(in_periods(within_range(options->speed) - self->speed_there));
    } else {
        periods = hindsight_start(&self->course.log, &self->rests, report);
    }
    self->plan.start_speed = within_range((double)(self->plan.start_speed + periods * STEPS));
    if (periods != 0 && !survey(self, error)) {
        return false;
    }
    hindsight_hints(&self->course.log, &self->rests, &self->plan, report);
    return true;
}

static bool unwrap_auto(struct unwrapper *self, const struct position_sink *sink,
                        struct unwrap_report *report, struct error *error) {
    if (!make_plan(self, report, error)) {
        return false;
    }
    if (self->options->order != SUBNYQ_ORDER_AUTO) {
        const bool is_known = report->basis == SPEED_KNOWN;
        *report = (struct unwrap_report){.basis = is_known ? SPEED_KNOWN : SPEED_ASSUMED};
        return fixed_order_run(self->source, self->options->order,
                               is_known ? self->plan.start_speed : 0, sink, &report->is_lost,
                               error);
    }
    const bool done = course_run(&self->course, self->source, self->options, &self->plan,
                                 report->basis == SPEED_UNCLEAR ? SUBNYQ_UNSURE : 0, sink, error);
    report->is_lost = self->course.lasting_flags & SUBNYQ_LOST;
    return done;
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
    const bool done = unwrap_auto(self, sink, report, error);
    free(self);
    return done;
}
