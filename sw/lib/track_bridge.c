/* Rides through a spike or a dropout.
 *
 * A bridge is a second course. It leaves the track at the last sound sample, coasts over the
 * missing ones, and is crossed once three more samples lie where it predicts. Beside a suspected
 * spike the track goes on too, in case the jump was real. */
#include "track.h"

enum {
    RETURNS = 3,
    ASSUMED_ACCELERATION = PERIOD / 8,
    LONGEST_GAP = 64
};

/* To gain a period in n intervals and end at the same speed takes an acceleration of 4 / n^2. An
 * eighth of that period is left for the tolerance. */
TRACK_COLD uint32_t track_longest_gap(const struct subnyq_config *config) {
    int64_t limit = config->max_acceleration != 0 ? config->max_acceleration : ASSUMED_ACCELERATION;
    uint32_t acceleration = limit < PERIOD ? (uint32_t)limit : PERIOD;
    uint32_t gap = 1;
    while (gap < LONGEST_GAP && (gap + 2) * (gap + 2) * acceleration <= PERIOD * 7 / 2) {
        gap++;
    }
    return gap;
}

/* Branches off `back` samples before the latest, and notes how steady the motion was there. */
TRACK_COLD static void branch_off(struct subnyq_tracker *tracker, unsigned back) {
    struct subnyq_bridge *bridge = &tracker->bridge;
    struct subnyq_course *course = &bridge->course;
    *course = tracker->course;
    for (; back > 0; back--) {
        course->word -= velocity_of(course, 0);
        course->position -= (uint64_t)widened(velocity_of(course, 0));
        course->newest = (course->newest - 1) % HISTORY;
    }
    course->trend = shifted(velocity_of(course, 0) - velocity_of(course, 4) + 2, 2);
    bridge->wobble = bridge->miss = bridge->missing = bridge->agreed = 0;
    bridge->alone = bridge->shown = false;
    bridge->jump = PERIOD;
    for (unsigned i = 0; i < CALM_SAMPLES; i++) {
        uint32_t stray =
            size_of(velocity_of(course, i) - velocity_of(course, i + 1) - course->trend);
        bridge->wobble = stray > bridge->wobble ? stray : bridge->wobble;
    }
}

/* How far from the coasting course a sample may lie. */
TRACK_COLD static uint32_t allowance(const struct subnyq_bridge *bridge) {
    enum {
        LEAST = PERIOD / 64,
        MOST = PERIOD * 3 / 16
    };
    uint32_t wobble = bridge->wobble < MOST ? bridge->wobble : MOST;
    uint32_t allowed = LEAST + (bridge->missing + 1) * (wobble + wobble / 2);
    uint32_t most = bridge->jump / 2 < MOST ? bridge->jump / 2 : MOST;
    return allowed < most ? allowed : most;
}

TRACK_COLD static uint32_t offset_of(const struct subnyq_course *course, uint32_t word) {
    return wrapped(word - course->word - velocity_of(course, 0) - course->trend);
}

TRACK_COLD static void coast(struct subnyq_course *course, uint32_t offset) {
    uint32_t velocity = velocity_of(course, 0) + course->trend + offset;
    course_advance(course, velocity);
    course->word += velocity;
}

TRACK_COLD static void skip(struct subnyq_bridge *bridge) {
    coast(&bridge->course, 0);
    bridge->missing++;
}

/* Shares the offset at the end of a gap out over its intervals, so that it is no jolt. */
TRACK_COLD static void spread(struct subnyq_course *course, uint32_t offset, uint32_t missing) {
    uint32_t share = (uint32_t)((int32_t)offset / (int32_t)(missing + 1));
    for (unsigned back = 1; back <= missing && back < HISTORY; back++) {
        course->velocity[(course->newest - back) % HISTORY] += share;
    }
    course->velocity[course->newest] -= share * missing;
}

static bool has_witness(const struct subnyq_tracker *tracker, const struct subnyq_sample *sample) {

    return tracker->config.witness_every != 0 &&
           (sample->word & WITNESS_BITS) == SUBNYQ_SAMPLE_WITNESS;
}

TRACK_COLD static uint32_t witness_offset(const struct subnyq_tracker *tracker, uint32_t word,
                                          uint16_t witness) {
    const struct subnyq_course *course = &tracker->bridge.course;
    uint32_t difference[4];
    track_differences(course, difference);
    struct subnyq_sample sample = {
        .word = (word & ~(uint32_t)PHASE_MASK) | (course->word & PHASE_MASK), .witness = witness};
    return size_of(track_witness_error(tracker, difference, 2, &sample));
}

TRACK_COLD static bool land(struct subnyq_tracker *tracker, const struct subnyq_sample *sample,
                            bool heed_witness) {
    struct subnyq_bridge *bridge = &tracker->bridge;
    uint32_t offset = offset_of(&bridge->course, sample->word);
    if (size_of(offset) > allowance(bridge)) {
        return false;
    }
    bridge->miss = size_of(offset) > bridge->miss ? size_of(offset) : bridge->miss;
    coast(&bridge->course, offset);
    bridge->course.word = sample->word;
    if (bridge->agreed++ == 0) {
        spread(&bridge->course, offset, bridge->missing);
    }
    return !heed_witness || !has_witness(tracker, sample) ||
           witness_offset(tracker, sample->word, sample->witness) <=
               allowance(bridge) + PERIOD / 32;
}

/* Opens a bridge for a sample without phase, which the track has not taken. */
TRACK_COLD bool track_bridge_dropout(struct subnyq_tracker *tracker) {
    branch_off(tracker, 0);
    skip(&tracker->bridge);
    return tracker->bridge.wobble <= PERIOD / 4;
}

/* Skips one sample, and returns whether its distance from the bridge is far beyond the wobble. */
TRACK_COLD static bool skip_outlier(struct subnyq_tracker *tracker, uint32_t word) {
    struct subnyq_bridge *bridge = &tracker->bridge;
    bridge->jump = size_of(offset_of(&bridge->course, word));
    skip(bridge);
    return bridge->jump > PERIOD / 32 + 4 * bridge->wobble;
}

/* The track has just taken a sample that jumped, or whose witness disagreed. Opens a bridge if one
 * bad conversion explains that: the previous sample, this one, or the witness. */
TRACK_COLD bool track_bridge_spike(struct subnyq_tracker *tracker, const struct step *step) {
    const struct subnyq_sample *before = &step->before;
    const struct subnyq_sample *sample = step->sample;
    struct subnyq_bridge *bridge = &tracker->bridge;
    const uint32_t slack = PERIOD / 32;
    branch_off(tracker, 2);
    if (skip_outlier(tracker, before->word) &&
        (!has_witness(tracker, before) ||
         witness_offset(tracker, before->word, before->witness) <= allowance(bridge) + slack) &&
        land(tracker, sample, true)) {
        return true;
    }

    branch_off(tracker, 1);
    if (!step->jumped) {
        return tracker->probation == 0 && land(tracker, sample, false);
    }
    bool outlier = skip_outlier(tracker, sample->word);
    if (!outlier || !has_witness(tracker, sample)) {
        return outlier;
    }
    /* Within the limits, so large a jump would have moved the witness before it too. */
    uint32_t moved = witness_offset(tracker, sample->word, sample->witness);
    bridge->shown = bridge->jump > PERIOD / 4 && moved < bridge->jump / 12;
    return moved <= allowance(bridge) + slack;
}

static bool is_contested(const struct subnyq_tracker *tracker) {
    return tracker->bridge.agreed != 0 &&
           size_of((uint32_t)(tracker->bridge.course.position - tracker->course.position)) >
               PERIOD / 2;
}

/* Real motion announces itself: beside witnesses, the wobble before the jump must be small too. */
static bool fits_closely(const struct subnyq_tracker *tracker) {
    const struct subnyq_bridge *bridge = &tracker->bridge;
    return bridge->miss < bridge->jump / 10 &&
           (tracker->config.witness_every == 0 || bridge->wobble < bridge->jump / 8);
}

/* Beside witnesses, a fixed order is not doubted for one sample that lands: motion within its limit
 * can do that. */
static bool is_spike_like(const struct subnyq_tracker *tracker) {
    const struct subnyq_bridge *bridge = &tracker->bridge;
    bool sharp = bridge->miss + bridge->wobble < bridge->jump / 24;
    if (tracker->config.witness_every == 0) {
        return bridge->agreed > 1 ? fits_closely(tracker) : sharp;
    }
    return sharp && (bridge->agreed > 1 || tracker->config.order == SUBNYQ_ORDER_AUTO);
}

/* What an open bridge means for the row. */
TRACK_COLD uint32_t track_bridge_flags(const struct subnyq_tracker *tracker) {
    const struct subnyq_bridge *bridge = &tracker->bridge;
    if (bridge->shown) {
        return SUBNYQ_UNSURE | SUBNYQ_BRIDGED;
    }
    if (is_contested(tracker) && is_spike_like(tracker)) {
        return SUBNYQ_UNSURE;
    }
    return is_contested(tracker) || bridge->jump > PERIOD / 4 ? SUBNYQ_MARGIN : 0;
}

TRACK_COLD static void cross(struct subnyq_tracker *tracker, struct step *step) {
    const struct subnyq_bridge *bridge = &tracker->bridge;
    if (bridge->shown || is_contested(tracker) || (tracker->verdict & SUBNYQ_REPAIRED)) {
        step->flags |= SUBNYQ_BRIDGED;
        tracker->verdict = 0;
        if (tracker->config.witness_every != 0) {
            track_put_on_probation(tracker, SUBNYQ_BRIDGED, true);
        }
    }
    tracker->course = bridge->course;
    tracker->stale = true;
    tracker->suspected = false;
    tracker->calm_for = CALM_SAMPLES;
    tracker->roughness = 0;
    tracker->worst = tracker->clock - tracker->rough_at <= RETURNS ? 0 : tracker->worst;
}

/* Takes a sample that the track, unless it has failed, has taken already. Returns false if neither
 * can be trusted. */
TRACK_COLD bool track_bridge_step(struct subnyq_tracker *tracker, struct step *step) {
    struct subnyq_bridge *bridge = &tracker->bridge;
    if (!(step->sample->word & NO_PHASE)) {
        bridge->open = land(tracker, step->sample, true);
    } else if (bridge->agreed == 0 && bridge->missing < tracker->longest_gap) {
        skip(bridge);
    } else {
        bridge->open = false;
    }
    if (!bridge->open && bridge->alone) {
        tracker->course.position = bridge->course.position;
        return false;
    }
    if (!bridge->open || bridge->agreed < RETURNS) {
        return true;
    }
    bridge->open = false;
    /* Real motion can look like a spike. Where a loose fit is all that speaks against the track,
     * the witnesses decide. Without them, a jump out of the blue leaves no way to tell. */
    if (!bridge->shown && is_contested(tracker) && !fits_closely(tracker)) {
        return tracker->config.witness_every != 0 || bridge->jump < 8 * bridge->wobble;
    }
    cross(tracker, step);
    return true;
}
