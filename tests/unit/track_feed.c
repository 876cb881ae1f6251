#include "tests/unit/track_feed.h"

#include <math.h>

#include "sim/inputs/noise.h"

double axis_position(const struct axis *axis, double time) {
    double position = (axis->speed + axis->acceleration * time / 2) * time;
    for (size_t i = 0; i < sizeof axis->push / sizeof *axis->push; i++) {
        double since = fmax(time - axis->push[i].start, 0);
        double pushed = fmin(since, axis->push[i].length);
        position += axis->push[i].acceleration * pushed * (since - pushed / 2);
    }
    return position + axis->ring.amplitude * (1 - cos(2 * M_PI * axis->ring.frequency *
                                                      fmax(time - axis->ring.start, 0)));
}

static uint16_t phase_at(const struct axis *axis, double time) {
    double phase = axis->phase + axis_position(axis, time);
    phase += axis->distortion * sin(4 * M_PI * phase);
    if (axis->noise != 0) {
        phase += axis->noise * creal(noise_pair(axis->seed, (uint64_t)(time * 1024)));
    }
    return (uint16_t)llround(phase * SUBNYQ_STEPS_PER_PERIOD);
}

struct feed feed_open(struct subnyq_config config, struct axis axis) {
    struct feed feed = {.axis = axis, .config = config};
    if (config.witness_every != 0) {
        feed.config.period_ticks = config.period_ticks ? config.period_ticks : FEED_PERIOD_TICKS;
        assert_true(subnyq_plan_witnesses(&feed.config, FEED_FRAME_TICKS));
    }
    assert_true(subnyq_init(&feed.tracker, &feed.config));
    return feed;
}

struct feed feed_open_timed(struct subnyq_config config, struct axis axis, double rate,
                            struct subnyq_timing timing) {
    config.period_ticks = (uint32_t)lround(FEED_CLOCK_HZ / rate);
    timing.clock_hz = FEED_CLOCK_HZ;
    struct feed feed = feed_open(config, axis);
    assert_true(subnyq_init_timed(&feed.tracker, &feed.config, &timing));
    return feed;
}

struct subnyq_sample feed_measure(struct feed *feed) {
    const struct subnyq_config *config = &feed->config;
    struct subnyq_sample sample = {.word = phase_at(&feed->axis, feed->number)};
    unsigned previous = feed->number++ - 1;
    if (config->witness_every != 0 && feed->number > 1 && previous % config->witness_every == 0) {
        unsigned slot = previous / config->witness_every % SUBNYQ_WITNESS_SLOTS;
        double fraction = (double)config->witness_ticks[slot] / config->period_ticks;
        sample.witness = phase_at(&feed->axis, previous + fraction);
        sample.word |= SUBNYQ_SAMPLE_WITNESS | slot << SUBNYQ_SAMPLE_SLOT_SHIFT;
    }
    return sample;
}

uint32_t feed_spoiled(struct feed *feed, double shift, uint32_t bits) {
    struct subnyq_sample sample = feed_measure(feed);
    uint16_t phase = (uint16_t)(sample.word + (uint32_t)lround(shift * SUBNYQ_STEPS_PER_PERIOD));
    sample.word = (sample.word & ~(uint32_t)UINT16_MAX) | phase | bits;
    return subnyq_track(&feed->tracker, &sample, 1);
}

uint32_t feed_run(struct feed *feed, unsigned count) {
    uint32_t flags = 0;
    while (count-- > 0) {
        flags |= feed_spoiled(feed, 0, 0);
    }
    return flags;
}

double feed_error(const struct feed *feed) {
    return (double)feed->tracker.state.position / SUBNYQ_STEPS_PER_PERIOD -
           axis_position(&feed->axis, feed->number - 1.0);
}

double feed_speed_error(const struct feed *feed) {
    return (double)feed->tracker.state.velocity / SUBNYQ_STEPS_PER_PERIOD -
           axis_position(&feed->axis, feed->number - 1.0) +
           axis_position(&feed->axis, feed->number - 2.0);
}

void feed_assert_right(const struct feed *feed) {
    double allowed = 0.001 + 2 * feed->axis.distortion + 7 * feed->axis.noise;
    if ((feed->tracker.state.flags & FLAGS_UNTRUSTED) || fabs(feed_error(feed)) > allowed) {
        fail_msg("order %u, witness %u, %u ticks, speed %g, sample %u: flags %#x, error %g",
                 feed->config.order, feed->config.witness_every, feed->config.period_ticks,
                 feed->axis.speed, feed->number - 1, feed->tracker.state.flags, feed_error(feed));
    }
}

double feed_random(void) {
    static uint64_t draws;
    return ldexp((double)(noise_bits(1, draws++) >> 11), -53);
}
