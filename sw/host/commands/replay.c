#include "sw/host/commands/replay.h"

#include <math.h>

#include "sw/host/files/capture.h"

bool replay_takes_setting(enum setting setting) {
    return setting != SETTING_PERIOD && setting != SETTING_AUTO_RATE &&
           setting <= SETTING_STUCK_BAND;
}

bool replay_begin(struct replay *replay, const struct settings *settings, struct timebase timebase,
                  struct error *error) {
    const int64_t *value = settings->value;
    while ((timebase.ticks | timebase.clock_hz) > UINT32_MAX) {
        timebase = (struct timebase){timebase.ticks / 2 + 1, timebase.clock_hz / 2 + 1};
    }
    struct subnyq_config config = {.order = (unsigned)value[SETTING_ORDER],
                                   .period_ticks = (uint32_t)timebase.ticks};
    struct subnyq_timing timing = {(uint32_t)timebase.clock_hz, value[SETTING_MAX_SPEED],
                                   value[SETTING_MAX_ACCELERATION]};
    struct refusal refusal;
    if (!conditioner_check(settings, &refusal)) {
        return fail_usage(error, "--max-amplitude must be above --min-amplitude");
    }
    *replay = (struct replay){0};
    conditioner_configure(&replay->conditioner, settings);
    conditioner_start(&replay->conditioner);
    ring_configure(&replay->ring, settings);
    ring_start(&replay->ring);
    return subnyq_init_timed(&replay->tracker, &config, &timing) ||
           fail_usage(error, "the tracker does not take these settings");
}

static int16_t code_of(double value) {
    double code = value * (CAPTURE_FULL_SCALE_SHARE * INT16_MAX);
    return (int16_t)lrint(code > INT16_MAX ? INT16_MAX : code > INT16_MIN ? code : INT16_MIN);
}

static uint16_t corrected(const struct correction *correction, uint16_t phase) {
    double error = correction_at(correction, (double)phase / SUBNYQ_STEPS_PER_PERIOD);
    return (uint16_t)(phase - lrint(error * SUBNYQ_STEPS_PER_PERIOD));
}

struct row replay_next(struct replay *replay, struct pair pair) {
    const struct subnyq_state *state = &replay->tracker.state;
    struct subnyq_sample sample =
        conditioner_measure(&replay->conditioner, code_of(pair.sin), code_of(pair.cos));
    replay->phase = (uint16_t)sample.word;
    replay->magnitude = sample.magnitude;
    if (replay->correction) {
        replay->phase = corrected(replay->correction, replay->phase);
        sample.word = (sample.word & ~(uint32_t)UINT16_MAX) | replay->phase;
    }
    uint32_t flags = ring_observe(&replay->ring, &sample, replay->samples++, state);
    flags |= subnyq_track(&replay->tracker, &sample, 1) | replay->conditioner.flags;
    if (flags & FLAGS_UNCOUNTABLE || state->velocity != (int32_t)state->velocity) {
        subnyq_lose(&replay->tracker);
        flags |= SUBNYQ_LOST;
    }
    return (struct row){state->position, (int32_t)state->velocity, (int32_t)state->acceleration,
                        (uint16_t)flags, (int16_t)state->residual, sample.sin,
                        sample.cos};
}
