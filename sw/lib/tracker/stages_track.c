/* The path of nearly every sample: the steady loop, and the reading. It is compiled for speed, and
 * must share a small cache with its caller. */
#include "stages.h"

enum {
    /* The reading moves by a run's travel in 32 bits, which these three keep safe. */
    RUN_SAMPLES = 64,
    RUN_SPEED = 256 * PERIOD,
    RUN_ACCELERATION = 2 * PERIOD,

    BLEMISHES = NO_PHASE | SUBNYQ_SAMPLE_WITNESS_BAD | SUBNYQ_SAMPLE_CLIPPED | RUN_COASTED,
};

IN_LINE void show(struct stages *self, struct reading *reading, const struct run *run,
                  struct parabola track, uint32_t flags) {
    reading_move(reading, widened(track.position - self->shown));
    self->shown = track.position;
    self->word = run->next[-1].word;

    reading->state.velocity = widened(track.velocity);
    reading->state.acceleration = widened(track.acceleration);
    reading->state.residual = (int32_t)run->residual;
    reading->state.flags = flags | self->status | (reading->state.flags & SUBNYQ_LOST);
    reading->seen |= reading->state.flags;
}

/* Whether a spike is among the three samples that the reading is made from. */
IN_LINE bool has_fresh_spike(const struct stages *self) {
    return self->history.clock - self->spikes.latest_at < 3;
}

/* Notes the flags that a run's samples bring by themselves, and returns those of the last. */
IN_LINE uint32_t note_blemishes(const struct stages *self, struct reading *reading,
                                const struct run *run) {
    uint32_t flags = signal_flags(run->next[-1].word, self->absent);
    reading->seen |= signal_flags(run->words, self->absent);
    if (run->words & RUN_COASTED) {
        KEEP_BRANCH();
        reading->seen |= SUBNYQ_BRIDGED;
        flags |= self->history.clock == self->spikes.latest_at ? SUBNYQ_BRIDGED : 0U;
    }
    return flags;
}

/* Whether a sample with a phase can begin a stretch, given the word before it and the course. A dim
 * one must lie on the course and move with it, or else its phase is that of the offsets. */
IN_LINE bool can_begin(struct stages *self, const struct subnyq_sample *sample, uint32_t last,
                       struct parabola course) {
    const uint32_t miss = wrapped(sample->word - course.position);
    const uint32_t step = sample->word - last;
    if (sample->magnitude < self->dim_below) {
        return is_within(miss, LANDING_GATE) && size_of(wrapped(step - course.velocity)) <=
                                                    size_of(wrapped(step)) + LANDING_GATE / 8;
    }
    return self->stage != STAGE_GAP || !spikes_pass_over(&self->spikes, miss);
}

/* The loop in a gap, or while waiting. It stops before a sample that can begin a stretch. */
IN_LINE void coast_run(struct stages *self, struct reading *reading, struct run *run) {
    const struct subnyq_sample *sample = run->next;
    if (self->stage == STAGE_WAITING && (sample->word & NO_PHASE)) {
        self->count = self->count == FRESH ? LATE : self->count;
        reading->state.flags |= self->count == LATE ? 0U : SUBNYQ_LOST;
    }
    struct parabola course = self->filter.estimate;
    uint32_t clock = self->history.clock;
    uint32_t words = 0;
    const uint32_t resting = self->awake_at - clock - 1;
    if (resting <= UINT16_MAX) { /* short of cycles, so only the last of them is looked at */
        const uint32_t skipped = least(resting, run_left(run) - 1);
        course = parabola_after(course, skipped);
        clock += skipped;
        sample += skipped;
    }
    for (uint32_t last = self->word; sample != run->end; last = sample++->word, clock++) {
        struct parabola next = parabola_next(course);
        if (RARELY(!(sample->word & NO_PHASE) && self->awake_at - clock - 1 > UINT16_MAX) &&
            can_begin(self, sample, last, next)) {
            break;
        }
        words |= sample->word;
        course = next;
    }
    self->history.clock = clock;
    self->filter.estimate = course;
    self->join.blind |= (words & NO_PHASE) != 0;
    *run = (struct run){sample, run->end, words, 0, VERDICT_NONE};
}

/* For every run but a steady one that brought no decision. */
APART static uint32_t conclude(struct stages *self, struct reading *reading, struct run *run,
                               const struct subnyq_sample *first) {
    const uint32_t before = (uint32_t)reading->state.velocity;
    bool has_settled = false;
    if (self->stage >= STAGE_GAP) {
        coast_run(self, reading, run);
    } else if (self->stage == STAGE_FOLLOWING && self->follower.at_order_2 &&
               self->bridge.state == BRIDGE_CLOSED) {
        follower_run(&self->follower, run, &self->history, &self->filter, &self->witnesses);
        has_settled = self->follower.settled == self->follower.settles_at;
    }
    const bool must_decide = run->next != first && (has_settled || run->verdict != VERDICT_NONE ||
                                                    self->history.clock == self->due_at);
    uint32_t flags = 0;
    if (RARELY(must_decide || run->next != run->end)) {
        reading->seen |= run->next > first + must_decide
                             ? self->status | (reading->state.flags & SUBNYQ_LOST)
                             : 0;
        flags = stages_take_slowly(self, reading, run, !must_decide);
    }
    flags |= note_blemishes(self, reading, run);
    /* Where the history holds a spike or nothing, a filter stands in for it. */
    struct parabola track =
        self->shows_bridge ? self->bridge.filter.estimate
        : self->stage >= STAGE_GAP || (has_fresh_spike(self) && self->stage == STAGE_STEADY)
            ? self->filter.estimate
            : history_parabola(&self->history, 0);
    if (has_overflowed(before, track.velocity) && !reading_is_lost(reading) && self->knows_speed) {
        flags |= SUBNYQ_LIMIT | SUBNYQ_LOST;
    }
    run->residual = wrapped(run->residual);
    show(self, reading, run, track, flags);
    return (uint32_t)(run->next - first);
}

HOT_LOOP uint32_t stages_track(struct stages *self, struct reading *reading,
                               const struct subnyq_sample *samples, uint32_t count) {
    if (RARELY(!is_within((uint32_t)reading->state.velocity, RUN_SPEED)) ||
        RARELY(!is_within(self->filter.estimate.acceleration, RUN_ACCELERATION))) {
        self->due_at = self->history.clock + 1;
    }
    if (RARELY(count > RUN_SAMPLES)) {
        count = RUN_SAMPLES;
    }
    if (RARELY(count > self->due_at - self->history.clock)) {
        count = self->due_at - self->history.clock;
    }
    struct run run = {samples, samples + count, 0, (uint32_t)reading->state.residual, VERDICT_NONE};
    if (RARELY(self->stage != STAGE_STEADY) ||
        RARELY(!steady_run(&run, &self->history, &self->filter, &self->spikes, &self->witnesses)) ||
        RARELY(self->history.clock == self->due_at)) {
        struct run copy = run; /* so that `run` can live in registers */
        return conclude(self, reading, &copy, samples);
    }
    uint32_t flags = RARELY(run.words & BLEMISHES) ? note_blemishes(self, reading, &run) : 0;
    show(self, reading, &run,
         RARELY(has_fresh_spike(self)) ? self->filter.estimate
                                       : history_parabola(&self->history, 0),
         flags);
    return count;
}
