/* The two runs that take nearly all samples outside the paper's mode: calm motion, and waiting. */
#include "track.h"

/* While the velocity follows its trend to within the gate, every order counts alike, and none need
 * be evaluated. The first sample that does anything else goes to track_step(). */
TRACK_INLINE size_t run(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                        size_t count) {
    struct subnyq_course *course = &tracker->course;
    const struct subnyq_window speeds = tracker->speeds;
    const struct subnyq_window accelerations = tracker->accelerations;
    const uint32_t gate = tracker->gate;
    const uint32_t tolerance = tracker->fine_tolerance;
    const uint32_t stop_at = tracker->stop_at;
    uint32_t *newest = course->velocity + course->newest;
    uint32_t velocity = *newest;
    uint32_t trend = course->trend;
    uint32_t last = course->word;
    uint32_t acceleration = 0;
    uint32_t residual = 0;
    uint32_t travel = 0;
    uint32_t words = 0;
    size_t left = count;
    const struct subnyq_sample *sample = samples;
    do {
        uint32_t word = sample->word;
        uint32_t raised = (word - last - velocity - trend + gate) & PHASE_MASK;
        uint32_t change = trend + raised - gate;
        uint32_t next = velocity + change;
        if (TRACK_RARELY(raised > 2 * gate || outside(next, speeds) ||
                         outside(change, accelerations))) {
            break;
        }
        if (word & (NO_PHASE | SUBNYQ_SAMPLE_WITNESS)) {
            if (TRACK_RARELY(word & stop_at)) {
                break;
            }
            /* In every slot, the acceleration's weight is within 1/72 of 1/8. */
            uint32_t behind =
                scaled(next, tracker->weight[0][slot_of(sample)]) + shifted(change, 3);
            if (TRACK_RARELY(((sample->witness - word + behind + tolerance) & PHASE_MASK) >
                             2 * tolerance)) {
                break;
            }
        }
        residual = raised - gate;
        trend += shifted(residual, 1);
        acceleration = change;
        velocity = next;
        travel += next;
        words |= word;
        last = word;
        if (TRACK_RARELY(++newest == course->velocity + HISTORY)) {
            newest = course->velocity;
        }
        *newest = next;
        sample++;
    } while (--left != 0);
    if (TRACK_RARELY(left == count)) {
        return 0;
    }

    course->newest = (uint32_t)(newest - course->velocity);
    course->trend = trend;
    course->word = last;
    course->position += (uint64_t)widened(travel);
    tracker->witness = sample[-1].witness;
    tracker->clock += (uint32_t)(count - left);
    tracker->stale = true;
    publish(tracker, course->position, velocity, acceleration);
    tracker->state.residual = (int32_t)residual;
    uint32_t flags = tracker->state.flags & (SUBNYQ_LOST | SUBNYQ_UNSURE);
    tracker->state.flags = flags | signal_flags(last);
    tracker->seen |= flags | signal_flags(words);
    return count - left;
}

TRACK_HOT size_t track_calm(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                            size_t count) {
    size_t taken = run(tracker, samples, count);
    return taken != 0 ? taken : track_step(tracker, samples, 1);
}

/* Holds the position until there is a signal and tracker->wait has run out. */
size_t track_wait(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                  size_t count) {
    uint32_t wait = tracker->stage == STAGE_FRESH ? 0 : tracker->wait;
    uint32_t words = 0;
    size_t taken = 0;
    while (taken < count && (taken < wait || (samples[taken].word & NO_PHASE))) {
        words |= samples[taken++].word;
    }
    uint32_t flags = SUBNYQ_LOST | SUBNYQ_UNSURE;
    if (taken == 0) {
        flags = tracker->stage == STAGE_FRESH ? tracker->state.flags & SUBNYQ_LOST : SUBNYQ_LOST;
        flags |= tracker->config.witness_every != 0 ? SUBNYQ_UNSURE : 0;
        tracker->state.flags = flags;
        words = samples[taken++].word;
        track_begin(tracker, words);
    } else {
        tracker->stage = STAGE_WAITING;
        tracker->wait = wait > taken ? wait - (uint32_t)taken : 0;
        tracker->course.word = samples[taken - 1].word;
    }
    publish(tracker, tracker->course.position, 0, 0);
    tracker->state.residual = 0;
    tracker->state.flags = flags | signal_flags(tracker->course.word);
    tracker->seen |= flags | signal_flags(words);
    return taken;
}
