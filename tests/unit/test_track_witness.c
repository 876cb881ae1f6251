/* The witness plan, the flying start, and slips. */
#include <math.h>

#include "tests/unit/track_feed.h"

enum {
    LOCK_WITNESSES = 16
};

static double between(double low, double high) {
    return low + (high - low) * feed_random();
}

static struct feed locked(unsigned order, unsigned every, unsigned ticks, struct axis axis) {
    struct feed feed = feed_open(
        (struct subnyq_config){.order = order, .witness_every = every, .period_ticks = ticks},
        axis);
    for (unsigned i = 0; i <= (LOCK_WITNESSES - 1) * every; i++) {
        if ((feed_run(&feed, 1) & FLAGS_UNTRUSTED) != SUBNYQ_UNSURE) {
            fail_msg("order %u, witness %u, %u ticks, speed %g, sample %u", order, every, ticks,
                     axis.speed, i);
        }
        double jolt = (double)feed.tracker.state.acceleration / SUBNYQ_STEPS_PER_PERIOD;
        assert_true(fabs(jolt) <
                    fabs(axis.acceleration) + 0.01 + 15 * axis.noise + 4 * axis.distortion);
    }
    /* With noise, one witness may cast a doubt, which takes another cycle. */
    feed_run(&feed, axis.noise == 0 ? 1 : 1 + LOCK_WITNESSES * every);
    feed_assert_right(&feed);
    return feed;
}

static void every_speed_error_stands_out_in_some_slot(void **state) {
    (void)state;
    for (uint32_t ticks = 1; ticks < 1 << 20; ticks += 1 + ticks / 100) {
        struct subnyq_config config = {.period_ticks = ticks};
        bool planned = subnyq_plan_witnesses(&config, FEED_FRAME_TICKS);
        assert_true(planned || ticks < 2 * FEED_FRAME_TICKS + 8);
        for (uint32_t wrong = 1; planned && wrong <= ticks / 2 && wrong <= 600; wrong++) {
            double largest = 0;
            for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
                assert_in_range(config.witness_ticks[slot], FEED_FRAME_TICKS,
                                ticks - FEED_FRAME_TICKS);
                largest = fmax(
                    largest, fabs(remainder(1.0 * wrong * config.witness_ticks[slot] / ticks, 1)));
            }
            assert_true(largest >= (ticks >= 3 * FEED_FRAME_TICKS ? 0.25 : 0.09));
        }
    }
}

static void starts_at_whole_half_and_other_speeds(void **state) {
    (void)state;
    static const unsigned periods[] = {76, 77, 120, 240, 241, 2400, 240000};
    for (int quarters = -400; quarters <= 400; quarters++) {
        for (unsigned i = 0; i < sizeof periods / sizeof *periods; i++) {
            struct axis axis = {.phase = feed_random(), .speed = quarters / 4.0};
            if (fabs(axis.speed) < periods[i] / 2.0 - 2) {
                locked((unsigned)between(0, 9), i % 2 ? 1 : (unsigned)between(1, 5), periods[i],
                       axis);
            }
        }
    }
}

static void starts_while_accelerating(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 3000; trial++) {
        unsigned order = trial % 3 ? trial % 3 + 1 : 0;
        double most = order == 2 ? 0.4 : 4;
        locked(order, trial % 5 ? 1 : 2, 0,
               (struct axis){.phase = feed_random(),
                             .speed = between(-100, 100),
                             .acceleration = between(-most, most)});
    }
}

static void starts_through_noise_and_distortion(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 3000; trial++) {
        struct axis axis = {.phase = feed_random(), .speed = between(-100, 100), .seed = trial};
        *(trial % 2 ? &axis.noise : &axis.distortion) = trial % 2 ? 0.02 : 0.03;
        locked(trial / 2 % 2 * 2, 1, 0, axis);
    }
}

static void a_start_beyond_the_promise_is_right_or_flagged(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 3000; trial++) {
        struct feed feed =
            feed_open((struct subnyq_config){.witness_every = 1, .period_ticks = 24000},
                      (struct axis){.speed = between(100, 900)});
        feed_run(&feed, 40);
        if (feed.axis.speed < 400 || !(feed.tracker.state.flags & FLAGS_UNTRUSTED)) {
            feed_assert_right(&feed);
        }
    }
}

static void a_speed_step_is_lost_in_time_and_the_speed_regained(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 4000; trial++) {
        unsigned every = trial % 3 ? 1 : 5;
        double step = floor(between(1, 60)) * (trial % 2 ? 1 : -1);
        double start = floor(between(20, 28) * every);
        struct feed feed = locked(trial / 2 % 5, every, trial % 7 ? 0 : 240,
                                  (struct axis){.push = {{start - 1e-6, 1e-6, step * 1e6}}});
        feed_run(&feed, (unsigned)start + 1 - feed.number);
        feed_assert_right(&feed);
        feed_run(&feed, SUBNYQ_WITNESS_SLOTS * every);
        assert_true(feed.tracker.state.flags & FLAGS_UNTRUSTED);
        assert_false(feed_run(&feed, 40 * every) & SUBNYQ_REPAIRED);
        assert_int_equal(feed.tracker.state.flags, SUBNYQ_LOST);
        assert_true(fabs(feed_speed_error(&feed)) < 0.001);
    }
}

static void a_slip_just_over_the_limit_is_repaired(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 1000; trial++) {
        double start = between(20, 28);
        double half = between(0.26, 0.33) * (trial % 2 ? 1 : -1);
        struct axis axis = {.speed = between(-50, 50),
                            .push = {{start, 12, half}, {start + 3, 6, half}}};
        struct feed feed = locked(2, 1, 0, axis);
        uint32_t flags = 0;
        while (feed.number < 60) {
            flags |= feed_run(&feed, 1);
            assert_true(fabs(feed_error(&feed)) < 0.001);
        }
        assert_int_equal(flags, SUBNYQ_MARGIN | SUBNYQ_UNSURE | SUBNYQ_REPAIRED);
        feed_assert_right(&feed);
    }
}

/* Any second differences up to 0.4: a vibration up to half the sample rate, or sudden pushes. */
static void auto_holds_what_lies_within_order_2(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 3000; trial++) {
        struct subnyq_config config = {.witness_every = 1 + trial % 4};
        struct feed feed = feed_open_timed(config, (struct axis){.speed = between(-20, 20)},
                                           trial % 8 < 4 ? 10e3 : 100e3, (struct subnyq_timing){0});
        feed_run(&feed, 80);
        double start = between(80, 90);
        double frequency = between(0.05, 0.5);
        double push = between(0.3, 0.4);
        double length = between(4, 9);
        if (trial % 3) {
            feed.axis.ring = (struct ring){start, 0.075 / pow(sin(M_PI * frequency), 2), frequency};
        } else {
            feed.axis.push[0] = (struct push){start, length, push};
            feed.axis.push[1] = (struct push){start + length, length, -push};
        }
        assert_false(feed_run(&feed, 120) & SUBNYQ_LOST);
        assert_true(fabs(feed_error(&feed)) < 0.3);
    }
}

/* Order 2 has the first say, so a witness must overrule it. With one each sample, that is silent.
 * With fewer, the promise is for 65 % of the limit. */
static void auto_holds_what_lies_within_order_3(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 400; trial++) {
        double step = trial % 2 ? between(0.26, 0.325) : between(0.31, 0.38);
        struct axis axis = {.push = {{60, 8, step}, {61, 6, step}, {62, 4, step}}};
        struct feed feed = locked(0, 1 + trial % 2, 0, axis);
        uint32_t flags = feed_run(&feed, 100);
        assert_false(flags & (trial % 2 ? SUBNYQ_LOST : FLAGS_UNTRUSTED));
        feed_assert_right(&feed);
    }
}

static double swelling(double time) {
    return 256 * pow(time / 3000, 2) * sin(time / 4);
}

/* The third difference grows to 4 periods, which puts a witness far off any parabola. */
static void witnesses_follow_a_high_order(void **state) {
    (void)state;
    struct feed feed = locked(5, 1, 0, (struct axis){0});
    for (unsigned i = 0; i < 3000; i++) {
        struct subnyq_sample sample = feed_measure(&feed);
        double at = (double)feed.config.witness_ticks[sample.word >> SUBNYQ_SAMPLE_SLOT_SHIFT] /
                    feed.config.period_ticks;
        sample.word |= (uint16_t)llround(swelling(i) * SUBNYQ_STEPS_PER_PERIOD);
        sample.witness = (uint16_t)llround(swelling(i - 1.0 + at) * SUBNYQ_STEPS_PER_PERIOD);
        assert_false(subnyq_track(&feed.tracker, &sample, 1) & FLAGS_UNTRUSTED);
    }
}

static void a_preset_counts_from_its_own_sample(void **state) {
    (void)state;
    for (unsigned at = 1; at < 120; at++) {
        struct feed feed = feed_open((struct subnyq_config){.witness_every = 1},
                                     (struct axis){.speed = 37.3, .acceleration = 0.1});
        while (feed.number < at) {
            feed_spoiled(&feed, 0, feed.number >= 40 && feed.number < 50 ? SUBNYQ_SAMPLE_FAINT : 0);
        }
        subnyq_preset(&feed.tracker,
                      llround(axis_position(&feed.axis, at - 1) * SUBNYQ_STEPS_PER_PERIOD));
        feed_run(&feed, 30);
        if (at > 44 && at <= 50) {
            assert_true(feed.tracker.state.flags & SUBNYQ_LOST);
        } else if (at <= 40 || at > 50) {
            feed_assert_right(&feed);
        }
    }
}

static void new_coefficients_raise_no_flag(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 2000; trial++) {
        struct feed feed = locked(trial % 5, 1 + trial % 3, 0,
                                  (struct axis){.phase = feed_random(),
                                                .speed = trial % 5 == 1 ? 0.01 : between(0, 6),
                                                .distortion = 0.02});
        feed_run(&feed, trial % 16);
        feed.axis.distortion = 0;
        assert_int_equal(feed_run(&feed, 40) & FLAGS_UNTRUSTED, 0);
        assert_true(fabs(feed_error(&feed)) < 0.021);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_speed_error_stands_out_in_some_slot),
        cmocka_unit_test(starts_at_whole_half_and_other_speeds),
        cmocka_unit_test(starts_while_accelerating),
        cmocka_unit_test(starts_through_noise_and_distortion),
        cmocka_unit_test(a_start_beyond_the_promise_is_right_or_flagged),
        cmocka_unit_test(a_speed_step_is_lost_in_time_and_the_speed_regained),
        cmocka_unit_test(a_slip_just_over_the_limit_is_repaired),
        cmocka_unit_test(auto_holds_what_lies_within_order_2),
        cmocka_unit_test(auto_holds_what_lies_within_order_3),
        cmocka_unit_test(witnesses_follow_a_high_order),
        cmocka_unit_test(a_preset_counts_from_its_own_sample),
        cmocka_unit_test(new_coefficients_raise_no_flag),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
