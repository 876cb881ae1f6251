#include "pace.h"

#include <stdlib.h>

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    LEAST_SLIP = PERIOD * 3 / 8,
    UNEVENNESS = PERIOD / 5,
    MOST_SLIP = 4 * PERIOD,
    /* Over a stretch that is beyond both, a machine's own jerk can amount to a period. */
    FARTHEST = 6 * PERIOD,
    BRIEF = 80,                /* samples */
    LONGEST_STRETCH = 1 << 22, /* samples */
    SHARE_BITS = 8,
};

bool pace_was_moving(const struct pace *pace, uint32_t sample) {
    return (sample - pace->latest.sample) / 8 < pace->took - pace->took / 4;
}

bool pace_is_behind(const struct pace *pace, uint32_t sample) {
    return sample - pace->latest.sample > pace->took + pace->took / 4;
}

/* From the start of the leg so many back, to that of a later one. */
static struct pace_post stretch(const struct pace *pace, unsigned from, unsigned to) {
    const struct pace_post *first = &pace->posts[(pace->legs - 1 - from) % PACE_POSTS];
    const struct pace_post *last = &pace->posts[(pace->legs - 1 - to) % PACE_POSTS];
    return (struct pace_post){last->position - first->position, last->sample - first->sample};
}

/* How far the axis would go in so many samples, at a leg's speed. It wraps, as positions do. */
static uint32_t travel_like(struct pace_post leg, uint32_t samples) {
    const int32_t share = (int32_t)((samples << SHARE_BITS) / leg.sample);
    return (uint32_t)((int64_t)(int32_t)leg.position * share >> SHARE_BITS);
}

static uint32_t size_of(uint32_t length) {
    return (int32_t)length < 0 ? -length : length;
}

/* Over so many legs, up to the one that has just ended. Unless the axis has slowed down and sped up
 * again, its speed there lay between that one's and that of the leg before them. */
static bool has_slipped(const struct pace *pace, unsigned legs) {
    const struct pace_post before = stretch(pace, legs + 2, legs + 1);
    const struct pace_post across = stretch(pace, legs + 1, 1);
    const struct pace_post after = stretch(pace, 1, 0);
    if ((before.sample | across.sample | after.sample) >= LONGEST_STRETCH) {
        return false;
    }
    const uint32_t early = travel_like(before, across.sample);
    const uint32_t half_gain = (uint32_t)((int32_t)(travel_like(after, across.sample) - early) / 2);
    const uint32_t doubt = size_of(half_gain);
    const uint32_t expected = early + half_gain;
    const uint32_t shortfall = expected - across.position;
    const uint32_t slip = size_of(shortfall);
    /* An axis may pause, so a long delay counts only if the signal swung meanwhile. */
    if ((pace->stalled >> 2) % (1U << legs) != 0 && slip > 4 * doubt + PERIOD + LEAST_SLIP &&
        slip > size_of(expected) / 8) {
        return true;
    }
    const bool is_too_far = size_of(expected) > FARTHEST && across.sample + after.sample > BRIEF;
    if (is_too_far || slip >= MOST_SLIP || doubt >= MOST_SLIP / 2 ||
        2 * doubt >= size_of(expected)) {
        return false;
    }
    /* A fault holds a slow phase back, and by whole periods. */
    const bool is_slow = size_of(expected) / (PERIOD / 8) < across.sample;
    const bool is_behind = (int32_t)(shortfall ^ expected) >= 0;
    return slip > doubt + LEAST_SLIP && (uint32_t)abs((int16_t)slip) < doubt + UNEVENNESS &&
           (is_behind || !is_slow);
}

/* `rough` has a bit for each leg before the one that has just ended. It is seldom called. */
__attribute__((noinline)) static bool has_kept_up(struct pace *pace, uint32_t rough) {
    for (unsigned legs = 1; legs <= PACE_MOST_ROUGH_LEGS && legs + 3 <= pace->legs; legs++) {
        if ((rough & ((1U << legs) - 1)) && has_slipped(pace, legs)) {
            pace->rough = 0;
            return false;
        }
    }
    return true;
}

bool pace_end_leg(struct pace *pace, struct pace_post now) {
    const uint32_t rough = pace->rough >> 1;
    pace->rough <<= 1;
    pace->stalled <<= 1;
    pace->took = pace->legs != 0 ? now.sample - pace->latest.sample : 0;
    pace->latest = now;
    pace->posts[pace->legs % PACE_POSTS] = now;
    pace->legs = pace->legs + 1 < 2 * PACE_POSTS ? pace->legs + 1 : PACE_POSTS;
    return rough % (1 << PACE_MOST_ROUGH_LEGS) == 0 || has_kept_up(pace, rough);
}
