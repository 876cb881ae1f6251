/* The careful step, for every sample that is not calm: it follows the chosen order, calls on the
 * witnesses and bridges, and gives up when they cannot vouch for the count. */
#include "track.h"

enum {
    SETTLED = 12, /* samples of history that a calm run and a bridge need */

    WAIT_STEP = 16,
    MAX_FAILURES = 8,
};

static bool is_calm(const struct subnyq_tracker *tracker) {
    return tracker->calm_for >= CALM_SAMPLES && tracker->known >= SETTLED;
}

TRACK_COLD void track_begin(struct subnyq_tracker *tracker, uint32_t word) {
    bool witnessed = tracker->config.witness_every != 0;
    tracker->stage = witnessed ? STAGE_SEARCHING : STAGE_TRACKING;
    tracker->run = track_step;
    tracker->course = (struct subnyq_course){.position = tracker->course.position, .word = word};
    for (unsigned i = 0; i <= SUBNYQ_ORDER_MAX; i++) {
        tracker->difference[i] = tracker->score[i] = 0;
    }
    tracker->known = tracker->calm_for = tracker->cruise = tracker->roughness = 0;
    tracker->probation = tracker->verdict = tracker->search.slots = 0;
    tracker->search.origin = tracker->clock;
    tracker->stale = tracker->suspected = tracker->bridge.open = false;
    tracker->in_doubt = witnessed;
    if (!witnessed && (tracker->state.flags & SUBNYQ_LOST)) {
        track_watch_arm(tracker, PERIOD / 2);
    }
    track_set_windows(tracker);
}

/* Each failure in a row waits longer before the next try, which bounds the work on a bad signal. */
TRACK_COLD static void give_up(struct subnyq_tracker *tracker, struct step *step) {
    tracker->stage = STAGE_WAITING;
    tracker->run = track_wait;
    tracker->wait = tracker->failures * WAIT_STEP;
    tracker->failures += tracker->failures < MAX_FAILURES;
    tracker->course.word = step->sample->word;
    step->flags |= SUBNYQ_LOST | SUBNYQ_UNSURE;
}

/* Adds the sample to the course. Returns false if the witnesses contradict it. */
static bool follow(struct subnyq_tracker *tracker, struct step *step) {
    struct subnyq_course *course = &tracker->course;
    uint32_t moved = step->sample->word - course->word;
    uint32_t expected = velocity_of(course, 0) + course->trend;
    uint32_t velocity = expected + wrapped(moved - expected);
    step->residual = velocity - expected;
    bool calm = is_calm(tracker) && size_of(step->residual) <= tracker->gate &&
                !outside(velocity, tracker->speeds) &&
                !outside(velocity - velocity_of(course, 0), tracker->accelerations);
    if (!calm) {
        if (tracker->stale) {
            track_recall(tracker);
        }
        velocity = track_predict(tracker, moved, &step->residual);
    }
    course_advance(course, velocity);
    course->word = step->sample->word;
    course->trend += shifted(velocity - expected, 1);
    tracker->known += tracker->known < SETTLED;
    if (TRACK_RARELY(tracker->known <= 2)) {
        course->trend = tracker->known == 1 ? 0 : velocity - velocity_of(course, 1);
    }
    if (calm) {
        track_differences(course, tracker->difference);
        tracker->stale = true;
    } else {
        track_learn(tracker);
    }
    step->jumped = size_of(velocity - expected) > tracker->gate;
    if (step->jumped && tracker->known > 1) {
        tracker->calm_for = 0;

    } else {
        tracker->calm_for += tracker->calm_for < CALM_SAMPLES;
    }
    if (size_of(step->residual) > MARGIN_STEPS && tracker->known > 1) {
        step->flags |= SUBNYQ_MARGIN;
    }
    return tracker->config.witness_every == 0 || !(step->sample->word & SUBNYQ_SAMPLE_WITNESS) ||
           track_heed_witness(tracker, step);
}

/* Runs the open bridge beside the track, or alone. Returns false if neither can be trusted. */
TRACK_COLD static bool follow_both(struct subnyq_tracker *tracker, struct step *step) {
    struct subnyq_bridge *bridge = &tracker->bridge;
    bridge->alone = bridge->alone || (step->sample->word & NO_PHASE) || !follow(tracker, step);
    bridge->shown |= bridge->alone;
    return track_bridge_step(tracker, step);
}

/* Returns false if the track has failed and no bridge can be opened. */
static bool follow_track(struct subnyq_tracker *tracker, struct step *step) {
    struct subnyq_bridge *bridge = &tracker->bridge;
    bool can_bridge = is_calm(tracker) && tracker->stage == STAGE_TRACKING;
    bool blind = (step->sample->word & NO_PHASE) != 0;
    bool sound = !blind && follow(tracker, step);
    if (TRACK_RARELY(can_bridge && (!sound || step->jumped))) {
        bridge->open = blind ? track_bridge_dropout(tracker) : track_bridge_spike(tracker, step);
        bridge->alone = !sound;
        bridge->shown |= !sound;
    }
    return sound || bridge->open;
}

static void show(struct subnyq_tracker *tracker, struct step *step) {
    bool bridging = tracker->bridge.open && tracker->bridge.shown;
    const struct subnyq_course *course = bridging ? &tracker->bridge.course : &tracker->course;
    uint32_t velocity = velocity_of(course, 0);
    uint32_t acceleration = tracker->known > 1 ? velocity - velocity_of(course, 1) : 0;
    publish(tracker, course->position, velocity, acceleration);
    tracker->state.residual = (int32_t)wrapped(step->residual);
    step->flags |= tracker->state.flags & SUBNYQ_LOST;
    step->flags |= tracker->bridge.open ? track_bridge_flags(tracker) : 0;
    step->flags |= tracker->in_doubt ? SUBNYQ_UNSURE : 0;
    if (!bridging && tracker->stage == STAGE_TRACKING &&
        (outside(velocity, tracker->speeds) || outside(acceleration, tracker->accelerations))) {
        step->flags |= track_check_limits(tracker);
    }
}

/* Without witnesses. Returns false if the track has run away. */
TRACK_APART static bool watch(struct subnyq_tracker *tracker, struct step *step) {
    uint32_t flags =
        tracker->known > 1 ? track_watch_residual(tracker, size_of(step->residual)) : 0;
    if (tracker->worst != 0 && tracker->clock % WATCH_EVERY == 0) {
        flags |= track_watch_alias(tracker);
    }
    if (is_calm(tracker)) {
        tracker->roughness = tracker->failures = 0;
    }
    step->flags |= flags;
    return !(flags & SUBNYQ_LOST);
}

/* A calm run, cut short where the watch is due. */
static size_t run_watched(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                          size_t count) {
    uint32_t free_for = WATCH_EVERY - 1 - tracker->clock % WATCH_EVERY;
    if (free_for == 0) {
        return track_step(tracker, samples, 1);
    }
    return track_calm(tracker, samples, count < free_for ? count : free_for);
}

size_t track_step(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                  size_t count) {
    (void)count;
    struct step step;
    step.sample = samples;
    step.before.word = tracker->course.word;
    step.before.witness = tracker->witness;
    step.residual = 0;
    step.flags = signal_flags(samples->word);
    step.jumped = false;
    tracker->witness = samples->witness;
    tracker->clock++;
    bool sound = tracker->bridge.open ? follow_both(tracker, &step) : follow_track(tracker, &step);
    if (sound && tracker->config.witness_every == 0 && !tracker->bridge.open) {
        sound = watch(tracker, &step);
    }
    if (sound) {
        bool attentive = tracker->probation != 0 || tracker->stage == STAGE_SEARCHING;
        tracker->stop_at = NO_PHASE | (attentive ? WITNESS_BITS : SUBNYQ_SAMPLE_WITNESS_BAD);
        tracker->run = !is_calm(tracker) || tracker->bridge.open ? track_step
                       : tracker->worst != 0                     ? run_watched
                                                                 : track_calm;
    } else {
        give_up(tracker, &step);
    }
    show(tracker, &step);
    tracker->state.flags = step.flags;
    tracker->seen |= step.flags;
    return 1;
}
