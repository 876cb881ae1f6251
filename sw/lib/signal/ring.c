#include "ring.h"

#include <stdlib.h>

#include "../protocol/flags.h"
#include "fixed.h"

enum {
    ALL_OCTANTS = 0xFF,
    STILL_SAMPLES = 32,
    STILL_NOISE = 512, /* codes */
    MOVED = SUBNYQ_STEPS_PER_PERIOD / 64,
};

static const struct span EMPTY = {INT16_MAX, INT16_MIN};

void ring_configure(struct ring *ring, const struct settings *settings) {
    ring->stuck_band = (int32_t)settings->value[SETTING_STUCK_BAND] * 256 / MILLION;
    ring->clipped_from = (int32_t)settings->value[SETTING_CLIP_LEVEL] * 1024 / (MILLION / 32);
}

void ring_start(struct ring *ring) {
    *ring = (struct ring){.band = EMPTY,
                          .turn = EMPTY,
                          .stuck_band = ring->stuck_band,
                          .clipped_from = ring->clipped_from};
}

/* The next turn begins here, so that it is all of the new ring. */
static inline void stir(struct ring *ring) {
    if (ring->is_calm) {
        ring->octants = 0;
        ring->turn = EMPTY;
    }
    ring->is_calm = false;
}

static inline bool is_within(const struct ring *ring, int32_t magnitude) {
    return magnitude >= ring->band.low && magnitude <= ring->band.high;
}

/* A ring that is still changing could leave the origin within the band. */
__attribute__((noinline)) static void end_turn(struct ring *ring) {
    const struct span turn = ring->turn;
    const bool was_calm = ring->is_calm;
    ring->is_thin = 2 * turn.low <= turn.high;
    ring->is_calm = ring->band.high < 0 ? ring->is_thin
                                        : is_within(ring, turn.low) && is_within(ring, turn.high);
    ring->band.low = turn.low - (turn.low >> 3);
    ring->band.high = turn.high + (turn.low >> 3) + (span_width(turn) >> 4);
    ring->unevenness = span_width(turn) / 3;
    ring->turn = EMPTY;
    ring->octants = ring->flags = 0;
    if (ring->is_calm && !was_calm) {
        ring->loop.magnitude = ring->lines[0].ends[0] = ring->lines[1].ends[0] = 0;
    }
}

/* A line may fit within the band of an uneven ring, but it makes no headway. So may a ring off the
 * origin, if the band is that of a thin one: that is calm only while it makes headway. */
bool ring_look(struct ring *ring, const struct subnyq_sample *sample, uint32_t number) {
    static const uint8_t octant_bits[8] = {1, 2, 4, 8, 16, 32, 64, 128};
    if (pace_was_moving(&ring->pace, number) ? pace_is_behind(&ring->pace, number)
                                             : ring->is_thin) {
        stir(ring);
    }
    if (!sample_has_phase(sample)) {
        return false;
    }
    const uint16_t phase = (uint16_t)sample->word;
    span_widen(&ring->turn, sample->magnitude);
    ring->octants |= octant_bits[phase >> 13];
    if (is_within(ring, sample->magnitude)) {
        ring->phase = phase;
    } else if (ring->band.high > 0) {
        stir(ring);
    }
    if (ring->octants == ALL_OCTANTS) {
        end_turn(ring);
    }
    return !ring->is_calm;
}

static bool stands_still(const struct standstill *still, const struct subnyq_sample *sample) {
    const int32_t tenth = sample->magnitude >> 2; /* of the amplitude, in codes */
    return abs(sample->sin - still->sin) + abs(sample->cos - still->cos) <= tenth + STILL_NOISE;
}

/* With the cable out, both inputs come to rest at one level. Any other standstill off the ring is a
 * change of the air gap, and makes a new ring of which only one point is known. */
static bool is_unplugged(struct ring *ring, const struct subnyq_sample *sample, uint32_t number) {
    struct standstill *still = &ring->standstill;
    const int32_t magnitude = sample->magnitude;
    if (!stands_still(still, sample)) {
        *still = (struct standstill){sample->sin, sample->cos, number, false, false};
    } else if (!still->is_judged && number - still->since >= STILL_SAMPLES) {
        const bool is_off = !is_within(ring, magnitude);
        const bool stopped_dead = pace_was_moving(&ring->pace, still->since) &&
                                  !pace_is_behind(&ring->pace, still->since);
        const bool has_leapt = is_off && ring->band.high > 0 &&
                               (stopped_dead || abs((int16_t)(sample->word - ring->phase)) > MOVED);
        still->is_judged = true;
        still->is_unplugged =
            (has_leapt && abs(sample->sin - sample->cos) < magnitude >> 2) ||
            (abs(sample->sin) >= ring->clipped_from && abs(sample->cos) >= ring->clipped_from);
        if (is_off && !still->is_unplugged) {
            ring->band = (struct span){magnitude * 7 / 16, magnitude * 9 / 4};
        }
    }
    return still->is_unplugged;
}

/* An axis that was under way is the more likely to have met a fault, and has the less time. */
void ring_examine(struct ring *ring, const struct subnyq_sample *sample, uint32_t number) {
    const bool was_moving = pace_was_moving(&ring->pace, number) || ring->pace.stalled & 1;
    ring->flags &= FLAG_OFF_CENTRE;
    ring->flags |= loop_observe(&ring->loop, sample, number, was_moving) ? FLAG_OFF_CENTRE : 0;

    const int32_t size = ring->turn.high > ring->band.low ? ring->turn.high : ring->band.low;
    const int32_t band = 5 * size * ring->stuck_band / (2 * 256);
    const enum suspicion suspicion = !was_moving                           ? SUSPICION_NONE
                                     : pace_is_behind(&ring->pace, number) ? SUSPICION_STALLED
                                                                           : SUSPICION_MOVING;
    bool is_stuck = is_unplugged(ring, sample, number);
    for (int channel = 0; channel < 2; channel++) {
        is_stuck |= line_observe(&ring->lines[channel], sample, channel, band, suspicion);
    }
    ring->flags |= is_stuck && ring->stuck_band != 0 ? FLAG_STUCK : 0;
}

static inline bool is_well_off(const struct ring *ring, int32_t magnitude) {
    return ring->band.high > 0 && (magnitude < ring->band.low - ring->unevenness ||
                                   magnitude > ring->band.high + ring->unevenness);
}

uint32_t ring_observe(struct ring *ring, const struct subnyq_sample *sample, uint32_t number,
                      const struct subnyq_state *track) {
    const uint32_t found = pace_follow(&ring->pace, number, track) ? 0 : FLAG_OFF_CENTRE;
    if (is_well_off(ring, sample->magnitude) && sample_has_phase(sample)) {
        pace_note_rough(&ring->pace);
    }
    if (ring_look(ring, sample, number)) {
        ring_examine(ring, sample, number);
    }
    return ring->flags | found;
}
