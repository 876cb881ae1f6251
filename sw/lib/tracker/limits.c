/* A difference over a baseline of m samples holds m times the speed, or m^2 times the acceleration,
 * but no more noise than one over a single sample. */
#include "limits.h"

enum {
    LONGEST_STRIDE = 1 << 20,
    NEIGHBOURS = 3,    /* the positions that a parabola holds */
    NOISE_CHECKS = 16, /* that the noise is averaged over */
    LOUDEST_NOISE = PERIOD / 8,
};

/* A limit too large for a word is left to the shorter baselines. */
static uint32_t as_word(uint64_t limit) {
    return limit < INT32_MAX - PERIOD ? (uint32_t)limit : 0;
}

void limits_init(struct limits *limits, struct sample_rate rate, int64_t max_speed,
                 int64_t max_acceleration) {
    uint32_t samples = samples_in(rate, LIMIT_BASELINE_US, 1, LONGEST_STRIDE);
    *limits = (struct limits){.stride = max_speed || max_acceleration ? samples : 0};
    limits->shortest = limits->stride;
    for (unsigned i = 0; i < LIMIT_BASELINES; i++, samples *= LIMIT_BASELINE_RATIO) {
        limits->baselines[i].longest_travel =
            as_word(gain_over(rate, (uint64_t)max_speed, samples));
        limits->baselines[i].largest_bend =
            as_word(gain_over(rate, gain_over(rate, (uint64_t)max_acceleration, samples), samples));
    }
}

uint32_t limits_afford(struct limits *limits, uint32_t spare) {
    if (limits->shortest == 0) {
        return spare;
    }
    uint32_t cost = LIMIT_CYCLES / limits->shortest;
    unsigned first = spare != 0 && 2 * cost > spare;
    if (first != limits->first) {
        limits->first = first;
        limits->stride = limits->shortest * (first ? LIMIT_BASELINE_RATIO : 1);
        limits_restart(limits);
    }
    return spare == 0 || first ? spare : spare - cost;
}

void limits_restart(struct limits *limits) {
    for (unsigned i = 0; i < LIMIT_BASELINES; i++) {
        limits->baselines[i].points = 0;
    }
}

IN_LINE bool is_beyond(uint32_t length, uint32_t limit, uint32_t slack) {
    return limit != 0 && !is_within(length, limit + slack);
}

IN_LINE uint32_t position_before(const struct parabola *track, uint32_t back) {
    return track->position - (back > 0 ? track->velocity : 0) -
           (back > 1 ? track->velocity - track->acceleration : 0);
}

/* An assignment would call memcpy(), at three times the cost on a small core. */
IN_LINE void copy(struct parabola *to, const struct parabola *from) {
    to->position = from->position;
    to->velocity = from->velocity;
    to->acceleration = from->acceleration;
}

/* All neighbours must show an excess, so that a spike makes none. */
IN_LINE bool exceeds(struct baseline *baseline, const struct parabola *track, uint32_t neighbours,
                     uint32_t slack) {
    bool too_fast = baseline->points > 0;
    bool too_hard = baseline->points > 1;
    for (uint32_t back = 0; back < neighbours && (too_fast || too_hard); back++) {
        uint32_t middle = position_before(&baseline->newer, back);
        uint32_t travel = position_before(track, back) - middle;
        uint32_t bend = travel - middle + position_before(&baseline->older, back);
        too_fast = too_fast && is_beyond(travel, baseline->longest_travel, slack);
        too_hard = too_hard && is_beyond(bend, baseline->largest_bend, slack);
    }
    copy(&baseline->older, &baseline->newer);
    copy(&baseline->newer, track);
    baseline->points += baseline->points < 2;
    return too_fast || too_hard;
}

/* The mean change of one sample's acceleration between checks: 1.1 times its noise, rms. The first
 * checks weigh more, so that it is known from the start. */
static uint32_t measure_noise(struct limits *limits, uint32_t acceleration) {
    uint32_t loudest = limits->checks > NOISE_CHECKS / 4 ? 4 * limits->noise + LIMIT_SLACK / 4
                                                         : LOUDEST_NOISE; /* no spike */
    uint32_t change =
        least(size_of(acceleration - limits->acceleration), least(loudest, LOUDEST_NOISE));
    limits->acceleration = acceleration;
    if (limits->checks > 0) {
        limits->noise += divided(change - limits->noise, least(limits->checks, NOISE_CHECKS));
    }
    return limits->noise;
}

bool limits_are_exceeded(struct limits *limits, const struct parabola *track) {
    uint32_t neighbours = least(limits->stride, NEIGHBOURS);
    uint32_t noise = measure_noise(limits, track->acceleration);
    uint32_t slack = LIMIT_SLACK + (neighbours == NEIGHBOURS ? 2 : 5) * noise;

    bool exceeded = false;
    uint32_t turn = limits->checks++;
    for (unsigned i = limits->first; i < LIMIT_BASELINES; i++, turn /= LIMIT_BASELINE_RATIO) {
        exceeded |= exceeds(&limits->baselines[i], track, neighbours, slack);
        if (turn % LIMIT_BASELINE_RATIO != 0) {
            break;
        }
    }
    return exceeded;
}
