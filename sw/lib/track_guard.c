/* The careful step, for every sample that a run declines: it follows the chosen order, calls on the
 * witnesses and bridges, and gives up when they cannot vouch for the count. */
#include "track.h"

enum {
    WAIT_STEP = 16,
    MAX_FAILURES = 4
};

static bool is_calm(const struct subnyq_tracker *tracker) {
    return tracker->calm_for == CALM_SAMPLES;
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
    tracker->jolted_at = tracker->bridged_at = tracker->clock - INT32_MAX; /* long ago */
    tracker->stale = tracker->suspected = tracker->bridge.open = false;
    tracker->uneasy = tracker->jolted = false;
    tracker->in_doubt = witnessed;
    if (!witnessed && (tracker->state.flags & SUBNYQ_LOST)) {
        track_watch_arm(tracker, PERIOD / 2);
        tracker->roughness = tracker->failures > 1 ? ROUGHNESS_SAMPLES * PERIOD / 5 : 0;
    }
    track_set_windows(tracker);
}

/* Each failure in a row waits longer before the next try, which bounds the work on a bad signal. */
TRACK_COLD static void give_up(struct subnyq_tracker *tracker, struct step *step) {
    tracker->stage = STAGE_WAITING;
    tracker->run = track_wait;
    tracker->wait = tracker->failures * tracker->failures * WAIT_STEP;
    tracker->calm_for = tracker->jolted ? 0 : CALM_SAMPLES;

    tracker->failures += tracker->failures < MAX_FAILURES;
    tracker->course.word = step->sample->word;
    step->flags |= SUBNYQ_LOST | SUBNYQ_UNSURE;
}

/* Adds the sample to the course. Returns false if the witnesses contradict it. */
TRACK_COLD static bool follow(struct subnyq_tracker *tracker, struct step *step) {
    struct subnyq_course *course = &tracker->course;
    uint32_t moved = step->sample->word - course->word;
    uint32_t before = velocity_of(course, 0);
    step->residual = wrapped(moved - before - course->trend);
    uint32_t velocity = before + course->trend + step->residual;
    bool calm = is_calm(tracker) && size_of(step->residual) <= tracker->gate &&
                !outside(velocity, tracker->calm_speeds) &&
                !outside(velocity - before, tracker->calm_accelerations);
    if (!calm) {
        if (tracker->stale) {
            track_recall(tracker);
        }
        velocity = track_predict(tracker, moved, &step->residual);
    }
    course_advance(course, velocity);
    course->word = step->sample->word;
    step->jumped = note_calm(tracker, velocity, velocity - before);
    tracker->known += tracker->known < SETTLED;
    if (tracker->known == 1) {
        course->trend = tracker->calm_for = 0;
        /* Order 1 stays within half a period of a whole speed, or of a start too near a half. */
        if (tracker->config.order == 1 && size_of(velocity) > MARGIN_STEPS) {
            tracker->cruise = velocity;
            track_set_windows(tracker);
        }
    } else if (tracker->known == 2) {
        course->trend = velocity - before;
        tracker->calm_for = CALM_SAMPLES;
    } else {
        tracker->jolted |= step->jumped;
    }
    if (calm) {
        track_differences(course, tracker->difference);
        tracker->stale = true;
    } else {
        track_learn(tracker);
    }
    if (size_of(step->residual) > MARGIN_STEPS && tracker->known > 1) {
        step->flags |= SUBNYQ_MARGIN;
        if (tracker->stage == STAGE_SEARCHING && tracker->failures > 1) {
            return false; /* not worth the cycles */
        }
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
    bool can_bridge = is_calm(tracker) && tracker->known >= SETTLED &&
                      tracker->stage == STAGE_TRACKING &&
                      !(tracker->state.flags & SUBNYQ_LOST); /* there is no count to save */
    bool blind = (step->sample->word & NO_PHASE) != 0;
    bool sound = !blind && follow(tracker, step);
    /* No motion makes the phase leap. Unless a bridge explains that, it may hide whole periods. */
    if (can_bridge && step->suspect &&
        size_of(step->residual) > PERIOD / 8 + 10 * (tracker->scatter / SCATTER_WITNESSES)) {
        sound = false;
        step->jumped = true;
    }
    if (TRACK_RARELY(can_bridge && (!sound || step->jumped))) {
        tracker->jolted_at = tracker->clock;
        tracker->speed_before = velocity_of(&tracker->course, 3);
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
static bool watch(struct subnyq_tracker *tracker, struct step *step) {
    uint32_t flags =
        tracker->known > 1 ? track_watch_residual(tracker, size_of(step->residual)) : 0;
    if (tracker->worst != 0 && tracker->clock % WATCH_EVERY == 0 && !tracker->bridge.open) {
        flags |= track_watch_alias(tracker);
    }
    if (is_calm(tracker) && tracker->known >= SETTLED) {
        tracker->roughness = tracker->failures = 0;
    }
    step->flags |= flags;
    return !(flags & SUBNYQ_LOST);
}

/* A calm run, cut short where the watch is due. */
static const struct subnyq_sample *run_watched(struct subnyq_tracker *tracker,
                                               const struct subnyq_sample *first,
                                               const struct subnyq_sample *end) {
    uint32_t free_for = WATCH_EVERY - 1 - tracker->clock % WATCH_EVERY;
    if (free_for == 0) {
        return track_step(tracker, first, end);
    }
    return track_calm(tracker, first, (size_t)(end - first) < free_for ? end : first + free_for);
}

/* Leaves the next samples to the cheapest run that can take them. */
static void choose_run(struct subnyq_tracker *tracker) {
    bool checked = tracker->config.witness_every != 0 && tracker->stage == STAGE_TRACKING;
    bool repairing = (tracker->verdict & SUBNYQ_REPAIRED) != 0;
    tracker->stop_at = NO_PHASE | (checked ? SUBNYQ_SAMPLE_WITNESS_BAD : WITNESS_BITS);
    tracker->calm_run = tracker->worst != 0 ? run_watched : track_calm;
    if (tracker->bridge.open || tracker->uneasy) {
        tracker->run = track_step;
    } else if (is_calm(tracker)) {
        tracker->run = tracker->calm_run;
    } else {
        bool plain = tracker->known >= SETTLED && tracker->config.order <= AUTO_ORDERS &&
                     !repairing && !tracker->stale;
        tracker->run = plain ? track_lively : track_step;
    }
}

TRACK_COLD const struct subnyq_sample *track_step(struct subnyq_tracker *tracker,
                                                  const struct subnyq_sample *first,
                                                  const struct subnyq_sample *end) {
    (void)end;
    struct step step;
    step.sample = first;
    step.before.word = tracker->course.word;
    step.before.witness = tracker->witness;
    step.residual = 0;
    step.flags = track_signal_flags(first->word);
    step.jumped = step.suspect = false;
    step.looks_back = tracker->uneasy || tracker->stale;
    tracker->uneasy = false;
    tracker->witness = first->witness;
    tracker->clock++;
    bool sound = tracker->bridge.open ? follow_both(tracker, &step) : follow_track(tracker, &step);
    if (sound && tracker->config.witness_every == 0) {
        sound = watch(tracker, &step);
    }
    if (sound) {
        choose_run(tracker);
    } else {
        give_up(tracker, &step);
    }
    show(tracker, &step);
    tracker->state.flags = step.flags;
    tracker->seen |= step.flags;
    return first + 1;
}
