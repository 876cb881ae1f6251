/* What follows from a witness: the lock after a start, a repair, a doubt or a contradiction. */
#include "track.h"

/* `verdict` is announced once a whole cycle of witnesses has agreed. */
TRACK_COLD void track_put_on_probation(struct subnyq_tracker *tracker, uint32_t verdict,
                                       bool in_doubt) {
    tracker->probation = SUBNYQ_WITNESS_SLOTS;
    tracker->verdict |= verdict;
    tracker->in_doubt |= in_doubt;
}

/* A runaway passes the full tolerance by chance too often, so a clean signal is held to half. */
static void note_scatter(struct subnyq_tracker *tracker, uint32_t error) {
    uint32_t most = tracker->tolerance;
    tracker->scatter += error - tracker->scatter / SCATTER_WITNESSES;
    uint32_t usual = 6 * tracker->scatter / SCATTER_WITNESSES;
    tracker->fine_tolerance = usual < most / 2 ? most / 2 : usual < most ? usual : most;
}

TRACK_COLD static bool lock(struct subnyq_tracker *tracker) {
    struct subnyq_course *course = &tracker->course;
    int32_t speed = 0;
    int32_t acceleration = 0;
    if (!track_find_periods(tracker, &speed, &acceleration)) {
        return false;
    }
    uint32_t missed = (uint32_t)speed * PERIOD;
    uint32_t missed_gain = (uint32_t)acceleration * PERIOD;
    tracker->difference[1] += missed;
    tracker->difference[2] += missed_gain;
    tracker->score[1] = size_of(tracker->difference[1]);
    tracker->score[2] += size_of(missed_gain);
    course->trend += missed_gain;
    for (unsigned back = 0; back < HISTORY; back++, missed -= missed_gain) {
        course->velocity[(course->newest - back) % HISTORY] += missed;
    }
    uint64_t samples = tracker->clock - tracker->search.origin;
    uint64_t periods =
        samples * (uint64_t)speed - samples * (samples - 1) / 2 * (uint64_t)acceleration;
    course->position += periods * PERIOD;

    tracker->cruise += tracker->config.order == 1 ? (uint32_t)speed * PERIOD : 0;
    tracker->stage = STAGE_TRACKING;
    track_set_windows(tracker);
    note_scatter(tracker, 0);
    track_put_on_probation(tracker, 0, true);
    return true;
}

/* A witness sees a slip in its own interval only faintly. One sample later it can be compared with
 * the track on both sides, and then shows all of it. That holds while the motion is not wild. */
static bool can_look_back(const struct subnyq_tracker *tracker, const struct step *step) {
    return (step->before.word & WITNESS_BITS) == SUBNYQ_SAMPLE_WITNESS && tracker->known >= 4 &&
           size_of(tracker->difference[3]) < 4 * PERIOD &&
           size_of(tracker->difference[4]) < 4 * PERIOD;
}

static uint32_t error_looking_back(const struct subnyq_tracker *tracker, const struct step *step) {
    const uint32_t *now = tracker->difference;
    uint32_t then[] = {0, now[1] - now[2], now[2] - shifted(now[3], 1)};
    return size_of(track_witness_error(tracker, then, 2, &step->before));
}

/* A high order can overshoot a kink by so much that its residual looks small. */
static bool may_have_overshot(const struct subnyq_tracker *tracker) {
    return tracker->config.order == SUBNYQ_ORDER_AUTO &&
           size_of(tracker->difference[2]) > PERIOD / 2 &&
           size_of(tracker->difference[3]) > PERIOD / 2;
}

/* Whether the speed, `reach` samples after the slip that a probation has just confirmed, is as it
 * was that long before. So brief a move can hide whole periods between the witnesses. */
TRACK_COLD static bool was_fleeting(const struct subnyq_course *course, unsigned reach,
                                    uint32_t tolerance) {
    const unsigned slip = SUBNYQ_WITNESS_SLOTS - 1;
    unsigned before = slip + reach;
    uint32_t velocity = velocity_of(course, before);
    uint32_t slope = shifted(velocity - velocity_of(course, before + 4), 2);
    for (unsigned after = reach - 2; after <= reach; after++) {
        uint32_t expected = velocity + (reach + after) * slope;
        if (size_of(velocity_of(course, slip - after) - expected) > tolerance) {
            return false;
        }
    }
    return true;
}

/* A knock of whole periods can pass for a spike. A slip soon after suggests that it was one. */
static bool follows_a_bridge(const struct subnyq_tracker *tracker) {
    enum {
        AFTERMATH_SAMPLES = 64
    };
    return (tracker->verdict & SUBNYQ_BRIDGED) ||
           tracker->clock - tracker->bridged_at < AFTERMATH_SAMPLES;
}

/* Tries the other neighbour of the prediction, and takes it if the witness clearly prefers it.
 * Returns the error that is left. */
TRACK_COLD static uint32_t flip(struct subnyq_tracker *tracker, struct step *step, unsigned terms,
                                uint32_t error) {
    uint32_t change = turn_against(size_of(step->residual) > PERIOD / 4 ? step->residual
                                                                        : tracker->difference[3]);
    uint32_t other[SUBNYQ_ORDER_MAX + 1];
    bool foreseen = false; /* by some order */
    for (unsigned i = 1; i <= SUBNYQ_ORDER_MAX; i++) {
        other[i] = tracker->difference[i] + change;
        foreseen |= i <= 4 && size_of(other[i]) < PERIOD / 2;
    }
    uint32_t left = size_of(track_witness_error(tracker, other, terms, step->sample));
    /* A high order can slip on a mere glitch. */
    bool glitch = size_of(other[2]) + size_of(other[3]) < PERIOD / 2 && tracker->config.order > 3;
    if (left > error / 2 || left > tracker->tolerance / (foreseen ? 2 : 4) || tracker->suspected ||
        glitch || follows_a_bridge(tracker) || !can_look_back(tracker, step)) {
        return error;
    }
    for (unsigned i = 1; i <= SUBNYQ_ORDER_MAX; i++) {
        tracker->score[i] += size_of(other[i]) / 2 - size_of(tracker->difference[i]) / 2;
        tracker->difference[i] = other[i];
    }
    tracker->course.velocity[tracker->course.newest] += change;
    tracker->course.position += (uint64_t)widened(change);
    tracker->course.trend += shifted(change, 1);
    tracker->calm_for = 0;
    step->flags |= SUBNYQ_MARGIN;
    /* No order was asked of `auto`, so it may take the one that the witness prefers. */
    track_put_on_probation(tracker, SUBNYQ_REPAIRED,
                           !foreseen || tracker->config.order != SUBNYQ_ORDER_AUTO);
    return left;
}

/* Returns false if the witnesses contradict the track. */
TRACK_COLD bool track_heed_witness(struct subnyq_tracker *tracker, struct step *step) {
    bool repairing = (tracker->verdict & SUBNYQ_REPAIRED) != 0;
    if (TRACK_RARELY(step->sample->word & SUBNYQ_SAMPLE_WITNESS_BAD)) {
        step->flags |= SUBNYQ_NO_SIGNAL;
        track_put_on_probation(tracker, SUBNYQ_BRIDGED, true);
        return !repairing;
    }
    unsigned terms = tracker->stale ? 3 : tracker->terms;
    uint32_t error = track_witness_error(tracker, tracker->difference, terms, step->sample);
    if (TRACK_RARELY(tracker->stage == STAGE_SEARCHING)) {
        return !note_witness(tracker, slot_of(step->sample), error, tracker->clock) ||
               lock(tracker);
    }
    error = size_of(error);
    if (tracker->config.witness_every == 1 && !tracker->stale) {
        if (error > tracker->tolerance / 2 &&
            (size_of(step->residual) > PERIOD / 4 || may_have_overshot(tracker))) {
            error = flip(tracker, step, terms, error);
            repairing = (tracker->verdict & SUBNYQ_REPAIRED) != 0;
        }
        tracker->uneasy = is_uneasy(tracker, size_of(step->residual), error);
        if ((step->looks_back || repairing) && can_look_back(tracker, step)) {
            uint32_t earlier = error_looking_back(tracker, step);
            error = earlier > error ? earlier : error;
        }
    }
    if (error > tracker->tolerance) {
        return false;
    }
    bool suspect = error > (repairing ? tracker->tolerance / 2 : tracker->fine_tolerance);
    note_scatter(tracker, error);
    if (TRACK_RARELY(suspect)) {
        track_put_on_probation(tracker, 0, true);
        tracker->suspected = step->suspect = true;
        return !repairing && tracker->clock - tracker->jolted_at > 1; /* or that jolt was a leap */
    }
    if (tracker->probation != 0 && !tracker->bridge.open && --tracker->probation == 0) {
        const struct subnyq_course *course = &tracker->course;
        if (repairing && (was_fleeting(course, 3, PERIOD / 32) ||
                          (tracker->in_doubt && was_fleeting(course, 4, PERIOD / 6)))) {
            return false;
        }
        if (tracker->verdict & SUBNYQ_BRIDGED) {
            tracker->bridged_at = tracker->clock;
        }
        step->flags |= tracker->verdict;
        tracker->verdict = tracker->failures = 0;
        tracker->in_doubt = tracker->suspected = false;
    }
    return true;
}
