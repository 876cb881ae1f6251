/* The public functions: they choose the mode, and apply the limits. */
#include "limits.h"
#include "paper_loop.h"
#include "stages.h"

/* What struct subnyq_tracker holds. */
struct tracker {
    struct reading reading;
    uint32_t until_check; /* samples until the limits are next checked */
    bool is_paper;
    union {
        struct paper_loop paper;
        struct stages stages;
    };
    struct limits limits;
};

_Static_assert(sizeof(struct tracker) <= sizeof(struct subnyq_tracker) &&
                   offsetof(struct subnyq_tracker, state) == 0,
               "the public struct must hold the private one");

static struct tracker *inside(struct subnyq_tracker *tracker) {
    return (struct tracker *)(void *)tracker;
}

static void schedule_check(struct tracker *self) {
    self->until_check = self->limits.stride ? self->limits.stride : UINT32_MAX;
}

OUT_OF_LINE static bool init(struct tracker *self, const struct subnyq_config *config,
                             const struct subnyq_timing *timing, struct sample_rate rate) {
    if (config->order > SUBNYQ_ORDER_MAX || timing->max_speed < 0 || timing->max_acceleration < 0 ||
        (config->witness_every != 0 && !witness_plan_is_valid(config))) {
        return false;
    }
    self->reading = (struct reading){0};
    self->is_paper = config->order != SUBNYQ_ORDER_AUTO && config->witness_every == 0;
    if (self->is_paper) {
        paper_loop_start(&self->paper, config->order);
    } else {
        stages_init(&self->stages, config, timing, rate);
    }
    limits_init(&self->limits, rate, timing->max_speed, timing->max_acceleration);
    self->until_check = self->limits.stride ? 1 : UINT32_MAX;
    return true;
}

/* At one sample a second, the configuration's limits are per second too. */
bool subnyq_init(struct subnyq_tracker *tracker, const struct subnyq_config *config) {
    const struct subnyq_timing timing = {.max_speed = config->max_speed,
                                         .max_acceleration = config->max_acceleration};
    return init(inside(tracker), config, &timing, (struct sample_rate){1, 1});
}

bool subnyq_init_timed(struct subnyq_tracker *tracker, const struct subnyq_config *config,
                       const struct subnyq_timing *timing) {
    return timing->clock_hz != 0 && config->period_ticks != 0 && config->max_speed == 0 &&
           config->max_acceleration == 0 &&
           init(inside(tracker), config, timing,
                (struct sample_rate){timing->clock_hz, config->period_ticks});
}

OUT_OF_LINE static void check_limits(struct tracker *self) {
    const struct subnyq_state *state = &self->reading.state;
    const struct parabola track = {(uint32_t)state->position, (uint32_t)state->velocity,
                                   (uint32_t)state->acceleration};
    schedule_check(self);
    if (reading_is_lost(&self->reading) ||
        !(self->is_paper ? self->paper.has_begun : stages_is_measuring(&self->stages))) {
        limits_restart(&self->limits);
    } else if (limits_are_exceeded(&self->limits, &track)) {
        reading_raise(&self->reading, SUBNYQ_LIMIT | SUBNYQ_LOST);
    }
}

IN_LINE uint32_t run_length(const struct tracker *self, size_t count) {
    return count < self->until_check ? (uint32_t)count : self->until_check;
}

IN_LINE uint32_t take(struct tracker *self, const struct subnyq_sample *samples, uint32_t count) {
    struct paper_loop *paper = &self->paper;
    if (!self->is_paper) {
        return stages_track(&self->stages, &self->reading, samples, count);
    }
    return RARELY(!paper->has_begun) ? paper_loop_begin(paper, &self->reading, samples, count)
           : RARELY(paper->order > SHALLOW)
               ? paper_loop_deep(paper, &self->reading, samples, count)
               : paper_loop_shallow(paper, &self->reading, samples, count);
}

IN_LINE void end_run(struct tracker *self, uint32_t taken) {
    self->until_check -= taken;
    if (RARELY(self->until_check == 0)) {
        check_limits(self);
    }
}

/* After a run that left samples over, or that reached a check. */
APART static uint32_t go_on(struct tracker *self, const struct subnyq_sample *samples, size_t count,
                            uint32_t taken) {
    for (end_run(self, taken); count != taken; end_run(self, taken)) {
        count -= taken;
        samples += taken;
        taken = take(self, samples, run_length(self, count));
    }
    return self->reading.seen;
}

HOT_LOOP uint32_t subnyq_track(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                               size_t count) {
    struct tracker *self = inside(tracker);
    self->reading.seen = 0;
    uint32_t taken =
        RARELY(count - 1 >= self->until_check - 1) ? 0 : take(self, samples, (uint32_t)count);
    if (RARELY(taken != count)) {
        return go_on(self, samples, count, taken);
    }
    self->until_check -= taken;
    return self->reading.seen;
}

uint32_t subnyq_unwrap(struct subnyq_tracker *tracker, const uint16_t *phases, int64_t *positions,
                       size_t count) {
    struct tracker *self = inside(tracker);
    self->reading.seen = 0;
    for (size_t done = 0; done < count;) {
        uint32_t taken = !self->is_paper
                             ? 0
                             : paper_loop_unwrap(&self->paper, &self->reading, phases + done,
                                                 positions + done, run_length(self, count - done));
        if (taken == 0) {
            taken = take(self, &(struct subnyq_sample){.word = phases[done]}, 1);
            positions[done] = self->reading.state.position;
        }
        end_run(self, taken);
        done += taken;
    }
    return self->reading.seen;
}

OUT_OF_LINE void subnyq_preset(struct subnyq_tracker *tracker, int64_t position) {
    struct tracker *self = inside(tracker);
    self->reading.state.position = position;
    self->reading.state.flags &= ~(uint32_t)SUBNYQ_LOST;
    limits_restart(&self->limits);
    if (!self->is_paper && !stages_preset(&self->stages, position)) {
        subnyq_lose(tracker);
    }
}

static uint32_t set_budget(struct tracker *self, struct budget budget) {
    budget.spare = limits_afford(&self->limits, least(budget.spare, UINT16_MAX));
    if (!self->is_paper) {
        stages_set_budget(&self->stages, budget);
    }
    return budget.spare;
}

OUT_OF_LINE void subnyq_set_budget(struct subnyq_tracker *tracker, uint32_t spare_cycles,
                                   uint32_t reserve_cycles) {
    const uint32_t reserve =
        greatest(reserve_cycles, 2 * (START_CYCLES + PASS_CYCLES)); /* to start */
    set_budget(inside(tracker), (struct budget){.spare = spare_cycles, .reserve = reserve});
}

OUT_OF_LINE uint32_t tracker_set_gauge(struct subnyq_tracker *tracker, uint32_t spare_cycles,
                                       budget_gauge *gauge) {
    return set_budget(inside(tracker), (struct budget){.spare = spare_cycles, .gauge = gauge});
}

void subnyq_lose(struct subnyq_tracker *tracker) {
    tracker->state.flags |= SUBNYQ_LOST;
}

OUT_OF_LINE void subnyq_gap(struct subnyq_tracker *tracker) {
    struct tracker *self = inside(tracker);
    subnyq_lose(tracker);
    if (self->is_paper) {
        paper_loop_start(&self->paper, self->paper.order);
    } else {
        stages_gap(&self->stages);
    }
}
