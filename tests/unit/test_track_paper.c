/* Fixed orders without witnesses are the paper's method, and what holds in every mode. */
#include <math.h>
#include <stdlib.h>

#include "sw/lib/tracker/paper.h"
#include "tests/unit/track_feed.h"

enum {
    HALF = PERIOD / 2
};

static struct subnyq_tracker opened(unsigned order) {
    return feed_open((struct subnyq_config){.order = order}, (struct axis){0}).tracker;
}

static uint32_t track_phase(struct subnyq_tracker *tracker, int64_t phase) {
    return subnyq_track(tracker, &(struct subnyq_sample){.word = (uint16_t)phase}, 1);
}

static int64_t random_below(int64_t limit) {
    return (int64_t)(feed_random() * (double)limit);
}

/* Equation 27. */
static void integrate(int64_t *theta, unsigned order, int64_t highest) {
    theta[order] = highest;
    for (unsigned i = order; i-- > 0;) {
        theta[i] += theta[i + 1];
    }
}

/* Equations 24 to 27, as printed but for the sign of 26. */
static void printed_step(int64_t *theta, unsigned order, int64_t measured) {
    int64_t predicted = 0;
    for (unsigned i = 0; i < order; i++) {
        predicted += theta[i];
    }
    integrate(theta, order, (int16_t)(measured - predicted));
}

/* Follows a random motion inside equation 28, often on its edge, from a random resting phase. */
static void follow_inside(struct subnyq_tracker *tracker, unsigned order, int64_t *theta,
                          int64_t rest, int64_t samples) {
    assert_int_equal(track_phase(tracker, rest), 0);
    for (; samples > 0 && llabs(theta[1]) < INT32_MAX / 16; samples--) {
        int64_t edge = feed_random() < 0.5 ? -HALF : HALF - 1;
        int64_t before = theta[1];
        integrate(theta, order, feed_random() < 0.2 ? edge : random_below(PERIOD) - HALF);
        uint32_t flags = track_phase(tracker, rest + theta[0]);
        assert_int_equal(tracker->state.position, theta[0]);
        assert_int_equal(tracker->state.velocity, theta[1]);
        assert_int_equal(tracker->state.acceleration, theta[1] - before);
        assert_int_equal(tracker->state.residual, theta[order]);
        assert_int_equal(flags, llabs(theta[order]) > PERIOD * 2 / 5 ? SUBNYQ_MARGIN : 0);
    }
}

static void inside_equation_28_is_exact_and_just_outside_is_not(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 2400; trial++) {
        unsigned order = 1 + trial % SUBNYQ_ORDER_MAX;
        struct subnyq_tracker tracker = opened(order);
        int64_t theta[SUBNYQ_ORDER_MAX + 1] = {0};
        int64_t rest = random_below(PERIOD);
        follow_inside(&tracker, order, theta, rest, random_below(300));
        bool upward = feed_random() < 0.5;
        integrate(theta, order, upward ? HALF : -HALF - 1);
        track_phase(&tracker, rest + theta[0]);
        assert_int_equal(tracker.state.position, theta[0] + (upward ? -PERIOD : PERIOD));
    }
}

static void every_resting_phase_is_rest(void **state) {
    (void)state;
    for (unsigned phase = 0; phase < PERIOD; phase += 7) {
        struct subnyq_tracker tracker = opened(phase % (SUBNYQ_ORDER_MAX + 1));
        for (int i = 0; i < 16; i++) {
            assert_int_equal(track_phase(&tracker, phase), 0);
            assert_int_equal(tracker.state.position | tracker.state.acceleration, 0);
        }
    }
}

static void a_runaway_is_the_papers_until_its_velocity_overflows(void **state) {
    (void)state;
    for (unsigned order = 3; order <= SUBNYQ_ORDER_MAX; order++) {
        struct subnyq_tracker tracker = opened(order);
        int64_t theta[SUBNYQ_ORDER_MAX + 1] = {0};
        uint32_t flags = track_phase(&tracker, 0);
        while (theta[1] == (int32_t)theta[1]) {
            assert_int_equal(tracker.state.position, theta[0]);
            assert_int_equal(flags & FLAGS_UNTRUSTED, 0);
            int64_t phase = random_below(PERIOD);
            printed_step(theta, order, phase);
            flags = track_phase(&tracker, phase);
        }
        assert_int_equal(flags & ~(uint32_t)SUBNYQ_MARGIN, SUBNYQ_LOST | SUBNYQ_LIMIT);
        for (int i = 0; i < 20000; i++) {
            assert_true(track_phase(&tracker, random_below(PERIOD)) & SUBNYQ_LOST);
        }
    }
}

/* Smooth stretches, jolts, spikes, dropouts, clipping and sheer noise. */
static void make_eventful(struct feed *feed, struct subnyq_sample *samples, size_t count) {
    static const uint32_t bits[] = {0x4CCC, SUBNYQ_SAMPLE_FAINT, SUBNYQ_SAMPLE_CLIPPED,
                                    SUBNYQ_SAMPLE_WITNESS_BAD};
    for (size_t i = 0; i < 4; i++) {
        feed->axis.push[i].start = feed_random() * (double)count;
        feed->axis.push[i].length = feed_random() * 30;
        feed->axis.push[i].acceleration = 1.4 * feed_random() - 0.7;
    }
    for (size_t i = 0; i < count; i++) {
        samples[i] = feed_measure(feed);
        samples[i].word ^= feed_random() < 0.005 ? bits[random_below(4)] : 0;
        samples[i].word ^= i > count * 3 / 4 ? (uint32_t)random_below(PERIOD) : 0;
    }
}

/* Through motion, jolts and noise, and on into the runaway that follows. */
static void the_fast_loops_equal_the_plain_algorithm(void **state) {
    (void)state;
    static struct subnyq_sample samples[2000];
    for (unsigned order = 1; order <= SUBNYQ_ORDER_MAX; order++) {
        struct feed feed =
            feed_open((struct subnyq_config){.order = order}, (struct axis){.noise = 0.0005});
        make_eventful(&feed, samples, 2000);
        uint32_t difference[SUBNYQ_ORDER_MAX + 1] = {0};
        for (size_t done = 0, length = 1; done + length <= 2000;
             done += length, length = length % 70 + 1) {
            for (size_t i = done; i < done + length; i++) {
                paper_step(difference, order, samples[i].word - samples[0].word);
            }
            subnyq_track(&feed.tracker, samples + done, length);
            assert_int_equal((uint32_t)feed.tracker.state.position, difference[0]);
            assert_int_equal((uint32_t)feed.tracker.state.velocity, difference[1]);
            assert_int_equal((uint32_t)feed.tracker.state.residual, difference[order]);
        }
    }
}

static void cutting_into_calls_changes_nothing(void **state) {
    (void)state;
    static struct subnyq_sample samples[1200];
    const size_t count = sizeof samples / sizeof *samples;
    for (unsigned trial = 0; trial < 360; trial++) {
        struct subnyq_config config = {.order = trial % 9, .witness_every = trial % 4};
        config.max_speed = trial % 5 == 0 ? 3 * PERIOD : 0;
        struct feed feed = feed_open(config, (struct axis){.noise = 0.0005, .seed = trial});
        if (config.max_speed == 0 && trial % 7 < 4) {
            feed = feed_open_timed(config, feed.axis, 100e3, (struct subnyq_timing){0});
        }
        struct subnyq_tracker batched = feed.tracker;
        make_eventful(&feed, samples, count);
        for (size_t done = 0; done < count;) {
            size_t length = (size_t)fmin(feed_random() * 150, (double)(count - done));
            uint32_t flags = 0;
            for (size_t i = 0; i < length; i++) {
                uint32_t own = subnyq_track(&feed.tracker, samples + done + i, 1);
                assert_int_equal(own, feed.tracker.state.flags);
                flags |= own;
            }
            assert_int_equal(subnyq_track(&batched, samples + done, length), flags);
            assert_memory_equal(&batched.state, &feed.tracker.state, sizeof batched.state);
            done += length;
            subnyq_preset(&batched, 0);
            subnyq_preset(&feed.tracker, 0);
        }
    }
}

static void unwrapping_equals_tracking(void **state) {
    (void)state;
    enum {
        COUNT = 600
    };
    for (unsigned trial = 0; trial < 90; trial++) {
        struct subnyq_sample samples[COUNT];
        uint16_t phases[COUNT];
        int64_t positions[COUNT];
        struct subnyq_config config = {.order = trial % 9, .max_speed = trial % 2 * 2LL * PERIOD};
        struct feed feed = feed_open(config, (struct axis){0});
        struct subnyq_tracker unwrapper = feed.tracker;
        make_eventful(&feed, samples, COUNT);
        for (size_t i = 0; i < COUNT; i++) {
            phases[i] = (uint16_t)samples[i].word;
        }
        uint32_t flags = subnyq_unwrap(&unwrapper, phases, positions, COUNT);
        uint32_t expected = 0;
        for (size_t i = 0; i < COUNT; i++) {
            expected |= track_phase(&feed.tracker, phases[i]);
            assert_int_equal(positions[i], feed.tracker.state.position);
        }
        assert_int_equal(flags, expected);
        assert_memory_equal(&unwrapper.state, &feed.tracker.state, sizeof unwrapper.state);
    }
}

static void no_wrap_is_missed_on_a_ramp_and_a_gap_is_lost(void **state) {
    (void)state;
    for (unsigned mode = 0; mode < 16; mode++) {
        double acceleration = mode & 8 ? -0.01 : 0.01;
        struct subnyq_config config = {.order = mode % 4 ? mode % 4 + 1 : 0,
                                       .witness_every = mode / 4 % 2};
        struct feed feed = feed_open(
            config, (struct axis){.push = {{30, 1000, acceleration}, {1100, 1000, -acceleration}}});
        feed_run(&feed, 30);
        while (feed.number < 2200) {
            feed_run(&feed, 1);
            feed_assert_right(&feed);
        }
        feed = feed_open(config, feed.axis);
        feed_run(&feed, 760); /* at 7.3 periods a sample */
        subnyq_gap(&feed.tracker);
        feed.number += 3;
        for (int i = 0; i < 100; i++) {
            assert_true(feed_run(&feed, 1) & SUBNYQ_LOST);
        }
    }
}

static void wide_positions_show_every_step(void **state) {
    (void)state;
    static const unsigned borders[] = {31, 32, 24 + 16, 31 + 16, 32 + 16, 40 + 16, 63};
    for (unsigned trial = 0; trial < 9 * 7 * 2; trial++) {
        struct subnyq_tracker tracker = opened(trial % 9);
        int64_t step = trial % 2 ? 1 : -1;
        uint64_t position = (UINT64_C(1) << borders[trial % 7]) - (uint64_t)(40 * step);
        track_phase(&tracker, 0);
        subnyq_preset(&tracker, (int64_t)position);
        for (int64_t i = 1; i < 80; i++) {
            assert_int_equal(track_phase(&tracker, i * step), 0);
            position += (uint64_t)step;
            assert_int_equal((uint64_t)tracker.state.position, position);
            assert_int_equal(tracker.state.velocity, step);
        }
    }
}

static void a_limit_loses_the_track_where_it_is_passed(void **state) {
    (void)state;
    for (unsigned mode = 0; mode < 16; mode++) {
        struct subnyq_config config = {.order = mode % 2 * 3, .witness_every = mode / 2 % 2};
        *(mode & 4 ? &config.max_speed : &config.max_acceleration) =
            mode & 4 ? 5 * PERIOD : PERIOD / 8;
        double sign = mode & 8 ? -1 : 1;
        struct feed feed = feed_open(
            config, (struct axis){.push = {{30, 49.9, sign * 0.1}, {100, 5, sign * 0.3}}});
        assert_false(feed_run(&feed, 101) & SUBNYQ_LOST);
        assert_int_equal(feed_run(&feed, 1) & (SUBNYQ_LOST | SUBNYQ_LIMIT),
                         SUBNYQ_LOST | SUBNYQ_LIMIT);
        feed_run(&feed, 30);
        assert_int_equal(feed.tracker.state.flags, SUBNYQ_LOST);
        subnyq_preset(&feed.tracker, 0);
        assert_int_equal(feed_run(&feed, 5), mode & 4 ? SUBNYQ_LOST | SUBNYQ_LIMIT : 0);
    }
}

static void the_papers_mode_is_lost_without_a_signal(void **state) {
    (void)state;
    struct feed feed = feed_open((struct subnyq_config){.order = 3}, (struct axis){0});
    feed_run(&feed, 20);
    assert_int_equal(feed_spoiled(&feed, 0, SUBNYQ_SAMPLE_CLIPPED), SUBNYQ_CLIPPED);
    assert_int_equal(feed_spoiled(&feed, 0, SUBNYQ_SAMPLE_LOUD), SUBNYQ_NO_SIGNAL | SUBNYQ_LOST);
    assert_int_equal(feed_run(&feed, 20), SUBNYQ_LOST);
}

static void a_bad_configuration_is_refused(void **state) {
    (void)state;
    const struct subnyq_config bad[] = {
        {.order = SUBNYQ_ORDER_MAX + 1},
        {.max_speed = -1},
        {.max_acceleration = -1},
        {.witness_every = 1},
        {.witness_every = 1, .period_ticks = 100},
        {.witness_every = 1,
         .period_ticks = 100,
         .witness_ticks = {50, 50, 50, 50, 50, 50, 50, 50}},
    };
    struct subnyq_tracker tracker = opened(2);
    subnyq_preset(&tracker, 7);
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        assert_false(subnyq_init(&tracker, &bad[i]));
        assert_int_equal(tracker.state.position, 7);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inside_equation_28_is_exact_and_just_outside_is_not),
        cmocka_unit_test(every_resting_phase_is_rest),
        cmocka_unit_test(a_runaway_is_the_papers_until_its_velocity_overflows),
        cmocka_unit_test(the_fast_loops_equal_the_plain_algorithm),
        cmocka_unit_test(cutting_into_calls_changes_nothing),
        cmocka_unit_test(unwrapping_equals_tracking),
        cmocka_unit_test(no_wrap_is_missed_on_a_ramp_and_a_gap_is_lost),
        cmocka_unit_test(wide_positions_show_every_step),
        cmocka_unit_test(a_limit_loses_the_track_where_it_is_passed),
        cmocka_unit_test(the_papers_mode_is_lost_without_a_signal),
        cmocka_unit_test(a_bad_configuration_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
