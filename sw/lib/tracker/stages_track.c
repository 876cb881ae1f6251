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

/* For a run that met anything at all. */
OUT_OF_LINE static uint32_t conclude(struct stages *self, struct reading *reading, struct run *run,
                                     const struct subnyq_sample *first) {
    const uint32_t before = (uint32_t)reading->state.velocity;
    const bool is_slow =
        run->next == first || run->verdict != VERDICT_NONE || self->history.clock == self->due_at;
    uint32_t flags = is_slow ? stages_take_slowly(self, reading, run, first) : 0;
    const uint32_t since_spike = self->history.clock - self->spikes.latest_at;
    const uint32_t coasted = run->words & RUN_COASTED ? SUBNYQ_BRIDGED : 0U;
    reading->seen |= signal_flags(run->words, self->absent) | coasted;
    flags |= signal_flags(run->next[-1].word, self->absent) | (since_spike == 0 ? coasted : 0U);
    /* Differences of the history would hold the spike. */
    struct parabola track = self->shows_bridge ? self->bridge.filter.estimate
                            : since_spike < 3 && self->stage == STAGE_STEADY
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
    const bool is_fast = RARELY(!is_within((uint32_t)reading->state.velocity, RUN_SPEED)) ||
                         RARELY(!is_within(self->filter.estimate.acceleration, RUN_ACCELERATION));
    const uint32_t until_due = self->due_at - self->history.clock;
    count = is_fast ? 1 : least(count, least(until_due, RUN_SAMPLES));
    struct run run = {samples, samples + count, 0, (uint32_t)reading->state.residual, VERDICT_NONE};
    if (!RARELY(self->stage != STAGE_STEADY)) {
        steady_run(&run, &self->history, &self->filter, &self->spikes, &self->witnesses);
    }
    if (RARELY(run.next != samples + count || run.verdict != VERDICT_NONE || count == until_due ||
               is_fast || (run.words & (self->absent | SUBNYQ_SAMPLE_CLIPPED)) ||
               self->history.clock - self->spikes.latest_at < count + 3)) {
        struct run copy = run; /* so that `run` can live in registers */
        return conclude(self, reading, &copy, samples);
    }
    show(self, reading, &run, history_parabola(&self->history, 0), 0);
    return count;
}
