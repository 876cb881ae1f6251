/* Spikes and dropouts, and what `auto` can tell without witnesses. */
#include <math.h>

#include "tests/unit/track_feed.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    CRUISING_AT = 160
};

/* Each mode but the paper's, accelerating gently at a random speed. */
static struct feed cruising(unsigned trial, int64_t max_acceleration) {
    static const struct subnyq_config modes[] = {{.order = 0},
                                                 {.order = 0, .witness_every = 1},
                                                 {.order = 0, .witness_every = 4},
                                                 {.order = 2, .witness_every = 1},
                                                 {.order = 3, .witness_every = 1},
                                                 {.order = 3, .witness_every = 3},
                                                 {.order = 4, .witness_every = 1}};
    struct subnyq_config config = modes[trial % (sizeof modes / sizeof *modes)];
    config.max_acceleration = max_acceleration;
    double acceleration = max_acceleration ? 0 : 0.1 * feed_random() - 0.05;
    struct feed feed = feed_open(config, (struct axis){.phase = feed_random(),
                                                       .speed = 0.3,
                                                       .acceleration = acceleration,
                                                       .noise = max_acceleration ? 0 : 0.0005,
                                                       .seed = trial});
    feed_run(&feed, CRUISING_AT + (unsigned)(8 * feed_random()));
    feed_assert_right(&feed);
    return feed;
}

static uint32_t drop_out(struct feed *feed, unsigned samples) {
    uint32_t flags = 0;
    while (samples-- > 0) {
        flags |= feed_spoiled(feed, feed_random(), SUBNYQ_SAMPLE_FAINT);
        assert_true(feed->tracker.state.flags & FLAGS_UNTRUSTED);
    }
    return flags;
}

static void a_spike_of_any_size_leaves_the_count_right(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 7000; trial++) {
        struct feed feed = cruising(trial, 0);
        uint32_t flags = feed_spoiled(&feed, feed_random(), 0);
        for (int i = 0; i < 50; i++) {
            /* Sparse witnesses leave the count open for two rows, which carry a warning. */
            uint32_t warnings =
                FLAGS_UNTRUSTED | (i < 2 && feed.config.witness_every != 1 ? SUBNYQ_MARGIN : 0);
            flags |= feed_run(&feed, 1);
            if (!(feed.tracker.state.flags & warnings)) {
                feed_assert_right(&feed);
            }
        }
        feed_assert_right(&feed);
        assert_false(flags & SUBNYQ_REPAIRED);
    }
}

static void a_spike_on_a_witness_is_forgiven(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 200; trial++) {
        struct feed feed = cruising(1, 0);
        struct subnyq_sample sample = feed_measure(&feed);
        sample.witness = (uint16_t)(sample.witness + PERIOD * (0.2 + 0.6 * feed_random()));
        sample.word |= trial % 2 ? SUBNYQ_SAMPLE_WITNESS_BAD : 0;
        assert_true(subnyq_track(&feed.tracker, &sample, 1) & SUBNYQ_UNSURE);
        assert_true(feed_run(&feed, 12) & SUBNYQ_BRIDGED);
        feed_assert_right(&feed);
    }
}

static void a_short_dropout_is_bridged_and_a_long_one_lost(void **state) {
    (void)state;
    static const unsigned lengths[] = {1, 2, 3, 4, 5, 10, 100, 1000};
    for (unsigned trial = 0; trial < 7 * 8 * 5; trial++) {
        struct feed feed = cruising(trial, 0);
        unsigned length = lengths[trial % 8];
        uint32_t flags = drop_out(&feed, length);
        flags |= feed_run(&feed, 100);
        assert_true(flags & SUBNYQ_NO_SIGNAL);
        if (length <= 4) {
            assert_true(flags & SUBNYQ_BRIDGED);
            feed_assert_right(&feed);
        } else {
            assert_int_equal(feed.tracker.state.flags, SUBNYQ_LOST);
            assert_true(feed.config.witness_every == 0 || fabs(feed_speed_error(&feed)) < 0.01);
        }
    }
}

static void a_stated_acceleration_limit_sets_the_longest_gap(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 14; trial++) {
        struct feed feed = cruising(trial, PERIOD / 256);
        drop_out(&feed, 28 + trial % 2); /* 29^2 / 256 / 4 is the last under 7/8 of a period */
        assert_int_equal(feed_run(&feed, 50) & SUBNYQ_LOST, trial % 2 ? SUBNYQ_LOST : 0);
    }
}

static void a_change_of_motion_in_a_dropout_is_lost(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 700; trial++) {
        struct feed feed = cruising(trial, 0);
        double step = feed.config.witness_every && trial % 2 ? 1 : 0.25 + 0.5 * feed_random();
        feed.axis.push[0].start = feed.number;
        feed.axis.push[0].length = 2;
        feed.axis.push[0].acceleration = step / 2;
        drop_out(&feed, 3);
        for (int i = 0; i < 60; i++) {
            assert_true(feed_run(&feed, 1) & FLAGS_UNTRUSTED);
        }
    }
}

static void auto_copes_with_a_start_below_nyquist(void **state) {
    (void)state;
    for (int hundredths = -45; hundredths <= 45; hundredths++) {
        struct feed feed =
            feed_open((struct subnyq_config){0},
                      (struct axis){.speed = hundredths / 100.0, .acceleration = 0.04});
        while (feed.number < 100) {
            assert_int_equal(feed_run(&feed, 1), 0);
            feed_assert_right(&feed);
        }
    }
}

static void auto_is_lost_in_noise(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 100; trial++) {
        struct feed feed = cruising(0, 0);
        feed.axis.noise = 1;
        assert_true(feed_run(&feed, 300) & SUBNYQ_LOST);
    }
}

static void auto_notices_that_it_runs_on_after_a_crash(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 100; trial++) {
        double speed = 3.42 + 0.16 * feed_random();
        struct axis axis = {.push = {{20, 100, speed / 100}, {150, 1e-6, -speed * 1e6}},
                            .noise = 0.002,
                            .seed = trial};
        struct feed feed = feed_open((struct subnyq_config){0}, axis);
        assert_int_equal(feed_run(&feed, 150), 0);
        feed_run(&feed, 100);
        assert_int_equal(feed.tracker.state.flags, SUBNYQ_LOST);
        assert_true(fabs(feed_speed_error(&feed)) < 0.02);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_spike_of_any_size_leaves_the_count_right),
        cmocka_unit_test(a_spike_on_a_witness_is_forgiven),
        cmocka_unit_test(a_short_dropout_is_bridged_and_a_long_one_lost),
        cmocka_unit_test(a_stated_acceleration_limit_sets_the_longest_gap),
        cmocka_unit_test(a_change_of_motion_in_a_dropout_is_lost),
        cmocka_unit_test(auto_copes_with_a_start_below_nyquist),
        cmocka_unit_test(auto_is_lost_in_noise),
        cmocka_unit_test(auto_notices_that_it_runs_on_after_a_crash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
