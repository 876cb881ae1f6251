/* A difference over a baseline of m samples holds m times the speed, or m^2 times the acceleration,
 * but no more noise than one over a single sample. */
#include "limits.h"

enum {
    LONGEST_STRIDE = 1 << 20,
    NOISE_CHECKS = 16, /* that the noise is averaged over */
    LOUDEST_NOISE = PERIOD / 8,
};

void limits_init(struct limits *limits, struct sample_rate rate, int64_t max_speed,
                 int64_t max_acceleration) {
    uint32_t samples = samples_in(rate, LIMIT_BASELINE_US, 1, LONGEST_STRIDE);
    *limits = (struct limits){.stride = max_speed || max_acceleration ? samples : 0};
    for (unsigned i = 0; i < LIMIT_BASELINES; i++, samples *= LIMIT_BASELINE_RATIO) {
        limits->baselines[i].longest_travel = gain_over(rate, (uint64_t)max_speed, samples);
        limits->baselines[i].largest_bend =
            gain_over(rate, gain_over(rate, (uint64_t)max_acceleration, samples), samples);
    }
}

void limits_restart(struct limits *limits) {
    for (unsigned i = 0; i < LIMIT_BASELINES; i++) {
        limits->baselines[i].points = 0;
    }
}

static bool is_beyond(uint64_t length, uint64_t limit, uint32_t slack) {
    uint64_t allowed = limit + slack;
    return limit != 0 && length + allowed > 2 * allowed;
}

/* All neighbours must show an excess, so that a spike makes none. */
static bool exceeds(struct baseline *baseline, const uint64_t *position, unsigned neighbours,
                    uint32_t slack) {
    bool too_fast = baseline->points > 0;
    bool too_hard = baseline->points > 1;
    for (unsigned i = 0; i < neighbours; i++) {
        uint64_t travel = position[i] - baseline->position[i];
        too_fast = too_fast && is_beyond(travel, baseline->longest_travel, slack);
        too_hard =
            too_hard && is_beyond(travel - baseline->travel[i], baseline->largest_bend, slack);
        baseline->position[i] = position[i];
        baseline->travel[i] = travel;
    }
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

bool limits_are_exceeded(struct limits *limits, const struct subnyq_state *state) {
    uint64_t position[LIMIT_NEIGHBOURS] = {(uint64_t)state->position};
    position[1] = position[0] - (uint64_t)state->velocity;
    position[2] = position[1] - (uint64_t)(state->velocity - state->acceleration);
    unsigned neighbours = least(limits->stride, LIMIT_NEIGHBOURS);
    uint32_t noise = measure_noise(limits, (uint32_t)state->acceleration);
    uint32_t slack = LIMIT_SLACK + (neighbours == LIMIT_NEIGHBOURS ? 2 : 5) * noise;

    bool exceeded = false;
    uint32_t turn = limits->checks++;
    for (unsigned i = 0; i < LIMIT_BASELINES; i++, turn /= LIMIT_BASELINE_RATIO) {
        exceeded |= exceeds(&limits->baselines[i], position, neighbours, slack);
        if (turn % LIMIT_BASELINE_RATIO != 0) {
            break;
        }
    }
    return exceeded;
}
