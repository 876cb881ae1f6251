/* A channel that stands still is healthy as long as the samples can lie on the signal's ring: at
 * rest, at whole periods per sample, or where two points repeat. It is stuck if they have jumped
 * off the ring, or if the other channel draws a straight line, which no ellipse contains. */
#include "health.h"

#include <stdlib.h>

#include "../protocol/flags.h"

enum {
    OCTANT_SHIFT = 13,
    ALL_OCTANTS = 0xFF,
    STRAYS_WHEN_UNSURE = 4,
    STRAYS_WHEN_STUCK = 32,
    STRAYS_WHEN_CHANGED = 64,
    SWEEPS_WHEN_STUCK = 2,
    SLOW_SAMPLES = 3,
    STRAYS_WITH_A_LEAP = 2,
    LEAP_STEPS = SUBNYQ_STEPS_PER_PERIOD / 14,
    STILL_STEPS = SUBNYQ_STEPS_PER_PERIOD / 128,
    RAIL_NOISE = 512,  /* 1.6 % of full scale */
    QUANTISATION = 32, /* two steps of a 12-bit ADC */
};

static const struct span EMPTY = {INT16_MAX, INT16_MIN};

static inline void widen(struct span *span, int32_t value) {
    if (value < span->low) {
        span->low = value;
    }
    if (value > span->high) {
        span->high = value;
    }
}

static inline int32_t width(struct span span) {
    return span.high - span.low;
}

static inline uint8_t tally(uint8_t strays, int change) {
    int sum = strays + change;
    return sum < 0 || sum > STRAYS_WHEN_CHANGED ? strays : (uint8_t)sum;
}

void health_start(struct health *health) {
    const struct standstill over = {.own = {INT16_MIN, INT16_MAX}};
    *health = (struct health){.limits = health->limits, .channels = {over, over}};
    health_forget_ring(health);
}

void health_forget_ring(struct health *health) {
    health->ring = health->turn = EMPTY;
    health->octants = 0;
    health->has_turned = false;
    health->strays = 0;
}

/* The ring follows any gradual change. A magnitude may be off by an eighth, and by more on an
 * uneven ring; until a whole turn has shown how uneven it is, by a little over a factor of 2. */
static bool is_off_ring(struct health *health, const struct subnyq_sample *sample) {
    const struct span ring = health->ring;
    const int32_t magnitude = sample->magnitude;
    if (ring.low <= ring.high) {
        int32_t below = health->has_turned ? ring.low - health->leeway : ring.low >> 1;
        int32_t above = health->has_turned ? ring.high + health->leeway : 2 * ring.high;
        if (magnitude < below - (below >> 3) || magnitude > above + (above >> 3)) {
            return true;
        }
    }
    widen(&health->ring, magnitude);
    widen(&health->turn, magnitude);
    health->octants |= 1U << ((sample->word & UINT16_MAX) >> OCTANT_SHIFT);
    if (health->octants == ALL_OCTANTS) {
        health->ring = health->turn;
        health->leeway = width(health->turn) >> 2;
        health->turn = EMPTY;
        health->octants = 0;
        health->has_turned = true;
    }
    return false;
}

/* A chord of length w lies w^2 / 8r from its arc. This asks for a quarter of that. Clipping
 * flattens an arc, so a channel that leaves its rail at all is alive. */
static bool is_straight(const struct standstill *still, bool clips) {
    uint32_t chord = (uint32_t)width(still->other);
    uint32_t radius = (uint32_t)still->radius;
    return 2 * chord > radius &&
           (uint32_t)(width(still->own) + QUANTISATION) * radius < chord * chord / 32 &&
           !(clips && width(still->own) > RAIL_NOISE);
}

/* A sweep goes from one side to the other by way of the middle. A fade makes none. */
static void count_sweeps(struct standstill *still, int32_t other, int32_t clipped_from) {
    int32_t size = abs(other);
    if (size + (size >> 1) <= still->reach) {
        still->was_between |= 3 * size <= still->reach;
        return;
    }
    int8_t side = other < 0 ? -1 : 1;
    /* One more sweep takes an overdriven vibration to both its ends. */
    bool clips = still->own.high >= clipped_from || still->own.low <= -clipped_from;
    if (side == -still->side && still->was_between &&
        ++still->sweeps >= SWEEPS_WHEN_STUCK + clips) {
        still->stuck |= is_straight(still, clips);
        still->sweeps = 0;
        if (!still->stuck) { /* it may have begun with a bend of the healthy signal */
            still->own = still->other = EMPTY;
        }
    }
    still->was_between &= side == still->side;
    still->side = side;
}

static void reach_to(struct standstill *still, int32_t radius, int32_t band) {
    if (radius > still->radius) {
        still->radius = radius;
        still->band = radius * band >> 8;
    }
}

static uint32_t watch(const struct health *health, struct standstill *still, int32_t own,
                      int32_t other, int stray) {
    const int32_t band = health->limits.stuck_band;
    widen(&still->own, own);
    if (width(still->own) > still->band) {
        int32_t amplitude = 2 * health->ring.low; /* in codes, and a little under */
        still->own = (struct span){own, own};
        still->other = (struct span){other, other};
        still->reach = abs(other);
        still->radius = -1;
        still->side = 0;
        still->sweeps = still->strays = 0;
        still->stuck = still->was_between = false;
        int32_t radius = abs(own) > still->reach ? abs(own) : still->reach;
        reach_to(still, health->ring.high > 0 && amplitude > radius ? amplitude : radius, band);
        return 0;
    }
    widen(&still->other, other);
    if (abs(other) > still->reach) {
        still->reach = abs(other);
        reach_to(still, still->reach, band);
    }
    count_sweeps(still, other, health->limits.clipped_from);
    still->strays = tally(still->strays, stray);
    return still->stuck || still->strays >= STRAYS_WHEN_STUCK ? FLAG_STUCK
           : still->strays >= STRAYS_WHEN_UNSURE              ? SUBNYQ_UNSURE
                                                              : 0;
}

/* Whether a slow phase has leapt with this sample, or since the samples left the ring. A change of
 * amplitude does not move it. */
static bool has_leapt(struct health *health, uint16_t phase) {
    int32_t step = abs((int16_t)(phase - health->phase));
    bool slow = health->slow_for == SLOW_SAMPLES;
    health->phase = phase;
    health->slow_for = step > LEAP_STEPS ? 0 : (uint8_t)(health->slow_for + !slow);
    return health->leapt || (slow && step > 2 * LEAP_STEPS);
}

/* A level line well inside the ring cuts it in two points. Samples that stay on such a line from
 * one side to the other, and between, have taken a short cut, perhaps on the wrong side of the
 * centre. A line through the centre is also what a fade draws. */
static uint32_t watch_chord(const struct health *health, struct chord *chord, int32_t own,
                            int32_t other) {
    const int32_t radius = 2 * health->ring.high; /* in codes, and a little under */
    if (abs(own - chord->level) > (radius >> 5)) {
        *chord = (struct chord){own, {other, other}, abs(other)};
        return 0;
    }
    widen(&chord->other, other);
    chord->nearest = abs(other) < chord->nearest ? abs(other) : chord->nearest;
    int32_t shorter = -chord->other.low < chord->other.high ? -chord->other.low : chord->other.high;
    bool inside = abs(own) > radius >> 4 && 4 * abs(own) < 3 * radius;
    bool crossed =
        4 * shorter > radius && width(chord->other) > radius && 2 * chord->nearest < shorter;
    return inside && crossed ? FLAG_STUCK : 0;
}

static bool is_weak(struct health *health, int32_t magnitude) {
    int32_t level = health->level ? health->level : magnitude * HEALTH_LEVEL_SCALE;
    health->level = level + magnitude - (int32_t)((uint32_t)level / HEALTH_LEVEL_SCALE);
    int32_t hysteresis = health->flags & FLAG_WEAK ? health->limits.weak_below : 0;
    return health->level < health->limits.weak_below * HEALTH_LEVEL_SCALE + hysteresis;
}

/* A step of the amplitude alone, at rest, costs no count. If it lasts, it makes a new ring. */
static bool rests_off_ring(struct health *health, uint16_t phase, bool is_off) {
    if (!is_off) {
        health->rest_phase = phase;
        health->rests = health->slow_for == SLOW_SAMPLES;
    } else if (abs((int16_t)(phase - health->rest_phase)) >= STILL_STEPS) {
        health->rests = 0;
    } else if (health->rests != 0 && ++health->rests == STRAYS_WHEN_STUCK) {
        health_forget_ring(health);
    }
    return is_off && health->rests != 0;
}

void health_observe(struct health *health, const struct subnyq_sample *sample) {
    const struct health_limits *limits = &health->limits;
    uint32_t flags = health->flags & FLAG_WEAK;
    int stray = 0; /* 1 off the ring, -1 on it */
    bool leapt = false;
    if (!(sample->word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD))) {
        flags = is_weak(health, sample->magnitude) ? FLAG_WEAK : 0;
        bool cornered =
            abs(sample->sin) >= limits->clipped_from && abs(sample->cos) >= limits->clipped_from;
        bool is_off = cornered || is_off_ring(health, sample);
        bool rests = rests_off_ring(health, (uint16_t)sample->word, is_off);
        stray = cornered || (is_off && !rests) ? 1 : -1;
        leapt = has_leapt(health, (uint16_t)sample->word);
        if (2 * sample->magnitude < health->ring.low &&
            health->ring.high > 0) { /* a dropout, which the tracker judges */
            health->slow_for = 0;
            leapt = false;
        }
        health->leapt = leapt && stray > 0;
    } else {
        health->slow_for = 0;
    }
    if (stray == 0) { /* a dropout lies between any two samples, so it would draw a line */
        flags = health->flags;
    } else if (limits->stuck_band) {
        bool stood = health->channels[0].strays >= STRAYS_WITH_A_LEAP ||
                     health->channels[1].strays >= STRAYS_WITH_A_LEAP;
        flags |= leapt && stood ? FLAG_STUCK : 0;
        flags |= watch(health, &health->channels[0], sample->sin, sample->cos, stray) |
                 watch(health, &health->channels[1], sample->cos, sample->sin, stray) |
                 watch_chord(health, &health->chords[0], sample->sin, sample->cos) |
                 watch_chord(health, &health->chords[1], sample->cos, sample->sin);
    }
    health->strays = tally(health->strays, flags & FLAG_STUCK ? -1 : stray);
    if (health->strays >= STRAYS_WHEN_CHANGED) { /* both channels move, on another ring */
        health_forget_ring(health);
    }
    health->flags = flags;
}
