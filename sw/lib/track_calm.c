/* The cheapest runs outside the paper's mode: calm motion, and waiting. */
#include "track.h"

/* Publishes the samples from `first` to `end`, whose velocities are in the course already. */
TRACK_HOT TRACK_APART void track_end_run(struct subnyq_tracker *tracker,
                                         const struct subnyq_sample *first,
                                         const struct subnyq_sample *end, uint32_t travel,
                                         uint32_t words) {
    struct subnyq_course *course = &tracker->course;
    uint32_t count = (uint32_t)(end - first);
    tracker->clock += count;
    if (TRACK_RARELY(tracker->known < SETTLED)) {
        tracker->known += count;
    }
    course->word = end[-1].word;
    tracker->witness = end[-1].witness;
    course->position += (uint64_t)widened(travel);
    uint32_t velocity = velocity_of(course, 0);
    publish(tracker, course->position, velocity, velocity - velocity_of(course, 1));
    uint32_t flags = tracker->state.flags & (SUBNYQ_LOST | SUBNYQ_UNSURE);
    tracker->state.flags = flags;
    if (TRACK_RARELY(words & SUBNYQ_SAMPLE_CLIPPED)) {
        tracker->state.flags |= course->word & SUBNYQ_SAMPLE_CLIPPED ? SUBNYQ_CLIPPED : 0;
        flags |= SUBNYQ_CLIPPED;
    }
    tracker->seen |= flags;
}

/* Takes a witness into a search or a probation, unless it is the last or must be judged. */
TRACK_INLINE bool count_witness(struct subnyq_tracker *tracker, const struct subnyq_sample *sample,
                                const struct subnyq_sample *first, uint32_t error, bool agrees) {
    if (sample->word & (NO_PHASE | SUBNYQ_SAMPLE_WITNESS_BAD)) {
        return false;
    }
    if (tracker->stage == STAGE_SEARCHING) {
        return !note_witness(tracker, slot_of(sample), error,
                             tracker->clock + (uint32_t)(sample - first) + 1);
    }
    if (!agrees || tracker->probation <= 1) {
        return false;
    }
    tracker->probation--;
    return true;
}

/* While the velocity follows its trend to within the gate, every order counts alike, and none need
 * be evaluated. The first sample that does anything else goes to the careful step. */
TRACK_HOT const struct subnyq_sample *track_calm(struct subnyq_tracker *tracker,
                                                 const struct subnyq_sample *first,
                                                 const struct subnyq_sample *end) {
    struct subnyq_course *course = &tracker->course;
    const struct subnyq_window speeds = tracker->calm_speeds;
    const struct subnyq_window accelerations = tracker->calm_accelerations;
    const uint32_t gate = tracker->gate;
    uint32_t *newest = course->velocity + course->newest;
    uint32_t velocity = *newest;
    uint32_t trend = course->trend;
    uint32_t last = course->word;
    uint32_t residual = 0;
    uint32_t travel = 0;
    uint32_t words = 0;
    const struct subnyq_sample *sample = first;
    do {
        uint32_t word = sample->word;
        uint32_t raised = (word - last - velocity - trend + gate) & PHASE_MASK;
        residual = raised - gate;
        uint32_t acceleration = trend + residual;
        velocity += acceleration;
        if (TRACK_RARELY(raised > 2 * gate) || TRACK_RARELY(outside(velocity, speeds)) ||
            TRACK_RARELY(outside(acceleration, accelerations))) {
            break;
        }
        if (word & (NO_PHASE | SUBNYQ_SAMPLE_WITNESS)) {
            /* In every slot, the acceleration's weight is within 1/72 of 1/8. */
            uint32_t error = sample->witness - word + shifted(acceleration, 3);
            error += scaled(velocity, tracker->weight[0][slot_of(sample)]);
            uint32_t tolerance = tracker->fine_tolerance;
            bool agrees = ((error + tolerance) & PHASE_MASK) <= 2 * tolerance;
            if ((TRACK_RARELY(!agrees) ||
                 TRACK_RARELY((word & tracker->stop_at) | tracker->probation)) &&
                !count_witness(tracker, sample, first, error, agrees)) {
                break;
            }
        }
        trend += shifted(residual, 1);
        travel += velocity;
        words |= word;
        last = word;
        if (TRACK_RARELY(++newest == course->velocity + HISTORY)) {
            newest = course->velocity;
        }
        *newest = velocity;
    } while (++sample != end);

    if (sample != first) {
        course->newest = (uint32_t)(newest - course->velocity);
        course->trend = trend;
        tracker->stale = true;
        tracker->state.residual = (int32_t)residual;
        track_end_run(tracker, first, sample, travel, words);
    }
    return sample == end ? end : track_step(tracker, sample, end);
}

/* Holds the position until there is a signal and tracker->wait has run out. A signal that has been
 * rough or absent is tried as soon as it is calm. */
TRACK_COLD const struct subnyq_sample *track_wait(struct subnyq_tracker *tracker,
                                                  const struct subnyq_sample *first,
                                                  const struct subnyq_sample *end) {
    struct subnyq_course *course = &tracker->course;
    uint32_t wait = tracker->wait;
    uint32_t calm_for = tracker->calm_for;
    uint32_t last = course->word;
    uint32_t velocity = tracker->difference[1];
    uint32_t acceleration = tracker->difference[2];
    uint32_t words = 0;
    const struct subnyq_sample *sample = first;
    for (; sample != end && (wait != 0 || (sample->word & NO_PHASE)); sample++) {
        uint32_t word = sample->word;
        uint32_t jerk = word - last - velocity - acceleration;
        bool rough = (word & NO_PHASE) || ((jerk + PERIOD / 8) & PHASE_MASK) > PERIOD / 4;
        calm_for = rough ? 0 : calm_for + 1;
        wait = wait == 0 || calm_for == CALM_SAMPLES ? 0 : wait - 1;
        acceleration += jerk;
        velocity += acceleration;
        words |= word;
        last = word;
    }
    uint32_t flags = SUBNYQ_LOST | SUBNYQ_UNSURE;
    if (sample == first) {
        flags = tracker->stage == STAGE_FRESH ? tracker->state.flags & SUBNYQ_LOST : SUBNYQ_LOST;
        flags |= tracker->config.witness_every != 0 ? SUBNYQ_UNSURE : 0;
        tracker->state.flags = flags;
        words = sample++->word;
        track_begin(tracker, words);
    } else {
        tracker->stage = STAGE_WAITING;
        tracker->wait = wait;
        tracker->calm_for = calm_for;
        course->word = last;
        tracker->difference[1] = velocity;
        tracker->difference[2] = acceleration;
    }
    publish(tracker, course->position, 0, 0);
    tracker->state.residual = 0;
    tracker->state.flags = flags | track_signal_flags(course->word);
    tracker->seen |= flags | track_signal_flags(words);
    return sample;
}
