/* What can be told without witnesses. A slip cannot be seen, but two of its marks can: residuals as
 * large as chance, and a whole number of periods a sample that persists after a rough moment. */
#include "track.h"

enum {
    CHANCE = PERIOD * 7 / 32, /* the residuals of random phases average a quarter of a period */

    WATCH_SAMPLES = 4096,
    GLITCH_SAMPLES = 3 * WATCH_EVERY,
};

void track_watch_arm(struct subnyq_tracker *tracker, uint32_t size) {
    tracker->worst = tracker->worst > size ? tracker->worst : size;
    tracker->rough_at = tracker->clock;
}

/* Takes the size of each residual that the careful step meets, and returns flags. */
uint32_t track_watch_residual(struct subnyq_tracker *tracker, uint32_t size) {
    if (size > ROUGH_STEPS) {
        track_watch_arm(tracker, size);
    }
    tracker->roughness += size - tracker->roughness / ROUGHNESS_SAMPLES;
    return tracker->roughness > ROUGHNESS_SAMPLES * CHANCE ? SUBNYQ_LOST : 0;
}

static bool stays_whole(uint32_t value, uint32_t *drift) {
    *drift += wrapped(value);
    return size_of(value) > PERIOD / 2 && size_of(*drift) < PERIOD / 16;
}

/* Whether the speed, soon after a jolt out of calm motion, has changed by just whole periods. */
static bool stepped_by_whole_periods(const struct subnyq_tracker *tracker) {
    bool stepped =
        tracker->worst > MARGIN_STEPS && tracker->clock - tracker->jolted_at < GLITCH_SAMPLES;
    for (unsigned back = 0; back < HISTORY / 2 && stepped; back++) {
        uint32_t change = velocity_of(&tracker->course, back) - tracker->speed_before;
        stepped = size_of(change) > PERIOD / 2 && size_of(wrapped(change)) < PERIOD / 24;
    }
    return stepped;
}

/* Returns flags if the phases are those of an axis at rest, or at a steady speed, while the track
 * has it moving, or accelerating. */
TRACK_COLD uint32_t track_watch_alias(struct subnyq_tracker *tracker) {
    const struct subnyq_course *course = &tracker->course;
    if (stepped_by_whole_periods(tracker)) {
        return SUBNYQ_LOST;
    }
    uint32_t travel = 0;
    uint32_t speed_up = 0;
    bool resting = true;
    bool cruising = true;
    for (unsigned back = 0; back < HISTORY - 1 && (resting || cruising); back++) {
        uint32_t velocity = velocity_of(course, back);
        resting = resting && stays_whole(velocity, &travel);
        cruising = cruising && stays_whole(velocity - velocity_of(course, back + 1), &speed_up);
    }
    if (!resting && !cruising) {
        tracker->worst = tracker->clock - tracker->rough_at < WATCH_SAMPLES ? tracker->worst : 0;
        return 0;
    }
    uint32_t flags = tracker->worst > MARGIN_STEPS ? SUBNYQ_LOST : SUBNYQ_MARGIN;
    tracker->worst = 0;
    return flags;
}
