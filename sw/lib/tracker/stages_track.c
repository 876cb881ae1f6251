/* The path of nearly every sample: the steady loop, and the reading. It is compiled for speed, and
 * must share a small cache with its caller. */
#include "stages.h"

enum {
    /* The reading moves by a run's travel in 32 bits, which these three keep safe. */
    RUN_SAMPLES = 64,
    RUN_SPEED = 256 * PERIOD,
    RUN_ACCELERATION = 2 * PERIOD,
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

/* The loop in a gap, or while waiting. It stops before a sample that can begin a stretch. A dim
 * one must lie on the course and move with it, or else its phase is that of the offsets. */
IN_LINE void coast_run(struct stages *self, struct reading *reading, struct run *run) {
    const struct subnyq_sample *sample = run->next;
    if (self->stage == STAGE_WAITING && (sample->word & NO_PHASE)) {
        self->count = self->count == FRESH ? LATE : self->count;
        reading->state.flags |= self->count == LATE ? 0U : SUBNYQ_LOST;
    }
    struct parabola course = self->filter.estimate;
    uint32_t clock = self->history.clock;
    uint32_t words = 0;
    for (uint32_t last = self->word; sample != run->end; last = sample++->word, clock++) {
        struct parabola next = parabola_next(course);
        bool is_blind = (sample->word & NO_PHASE) != 0;
        if (RARELY(DIM_RATIO * sample->magnitude < self->bright)) {
            uint32_t step = sample->word - last;
            is_blind |=
                !is_within(wrapped(sample->word - next.position), LANDING_GATE) ||
                size_of(wrapped(step - next.velocity)) > size_of(wrapped(step)) + LANDING_GATE / 8;
        }
        if (!is_blind && self->awake_at - clock - 1 > UINT16_MAX) {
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

/* For every run but a steady one that met nothing. */
APART static uint32_t conclude(struct stages *self, struct reading *reading, struct run *run,
                               const struct subnyq_sample *first) {
    const uint32_t before = (uint32_t)reading->state.velocity;
    bool is_slow = false;
    if (self->stage >= STAGE_GAP) {
        coast_run(self, reading, run);
    } else if (self->stage == STAGE_FOLLOWING && self->follower.at_order_2 &&
               self->bridge.state == BRIDGE_CLOSED) {
        follower_run(&self->follower, run, &self->history, &self->filter, &self->witnesses);
        is_slow = self->follower.settled == SETTLED_SAMPLES;
    }
    uint32_t flags = 0;
    if (RARELY(is_slow || run->next == first || run->verdict != VERDICT_NONE ||
               self->history.clock == self->due_at)) {
        reading->seen |=
            run->next > first + 1 ? self->status | (reading->state.flags & SUBNYQ_LOST) : 0;
        flags = stages_take_slowly(self, reading, run, first);
    }
    const uint32_t since_spike = self->history.clock - self->spikes.latest_at;
    const uint32_t coasted = run->words & RUN_COASTED ? SUBNYQ_BRIDGED : 0U;
    if (run->words & (self->absent | SUBNYQ_SAMPLE_CLIPPED | RUN_COASTED)) {
        reading->seen |= signal_flags(run->words, self->absent) | coasted;
        flags |= signal_flags(run->next[-1].word, self->absent) | (since_spike == 0 ? coasted : 0U);
    }
    /* Where the history holds a spike or nothing, a filter stands in for it. */
    struct parabola track =
        self->shows_bridge ? self->bridge.filter.estimate
        : self->stage >= STAGE_GAP || (since_spike < 3 && self->stage == STAGE_STEADY)
            ? self->filter.estimate
            : history_parabola(&self->history, 0);
    if (has_overflowed(before, track.velocity) && !reading_is_lost(reading) && self->knows_speed) {
        flags |= SUBNYQ_LIMIT | SUBNYQ_LOST;
    }
    run->residual = wrapped(run->residual);
    show(self, reading, run, track, flags);
    return (uint32_t)(run->next - first);
}

IN_LINE uint32_t track(struct stages *self, struct reading *reading,
                       const struct subnyq_sample *samples, uint32_t count, uint32_t witnessed) {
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
        RARELY(!steady_run(&run, &self->history, &self->filter, &self->spikes, &self->witnesses,
                           witnessed)) ||
        RARELY(self->history.clock == self->due_at) ||
        RARELY(run.words & (NO_PHASE | SUBNYQ_SAMPLE_WITNESS_BAD | SUBNYQ_SAMPLE_CLIPPED)) ||
        RARELY(self->history.clock - self->spikes.latest_at < 3)) {
        struct run copy = run; /* so that `run` can live in registers */
        return conclude(self, reading, &copy, samples);
    }
    if (RARELY(run.words & RUN_COASTED)) {
        KEEP_BRANCH();
        reading->seen |= SUBNYQ_BRIDGED;
    }
    show(self, reading, &run, history_parabola(&self->history, 0), 0);
    return count;
}

HOT_LOOP uint32_t stages_track_witnessed(struct stages *self, struct reading *reading,
                                         const struct subnyq_sample *samples, uint32_t count) {
    return track(self, reading, samples, count, SUBNYQ_SAMPLE_WITNESS);
}

HOT_LOOP uint32_t stages_track_alone(struct stages *self, struct reading *reading,
                                     const struct subnyq_sample *samples, uint32_t count) {
    return track(self, reading, samples, count, 0);
}
