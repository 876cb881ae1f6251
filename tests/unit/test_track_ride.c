/* Spikes, dropouts, joins and limits, in time; and what `auto` can tell without witnesses. */
#include <math.h>

#include "tests/unit/track_feed.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    MODES = 6,
};

static const double G = 9.80665 / 20e-6; /* in periods, at a pitch of 20 um */

static struct feed at_rate(unsigned mode, double rate, struct axis axis,
                           struct subnyq_timing timing) {
    static const struct subnyq_config modes[MODES] = {{.order = 0},
                                                      {.witness_every = 1},
                                                      {.witness_every = 2},
                                                      {.witness_every = 4},
                                                      {.order = 2, .witness_every = 1},
                                                      {.order = 3, .witness_every = 3}};
    struct feed feed = feed_open_timed(modes[mode % MODES], axis, rate, timing);
    feed_run(&feed, 100 + (unsigned)(rate * 0.5e-3 + 8 * feed_random()));
    feed_assert_right(&feed);
    return feed;
}

/* At 10, 100 or 200 kS/s, gaining up to `most` periods a second squared. */
static struct feed cruising(unsigned trial, double most, double limit) {
    static const double rates[] = {10e3, 100e3, 200e3};
    double rate = rates[trial / MODES % 3];
    struct axis axis = {.phase = feed_random(),
                        .speed = 0.3,
                        .noise = 0.0005,
                        .seed = trial,
                        .acceleration = most * (2 * feed_random() - 1) / (rate * rate)};
    return at_rate(trial, rate, axis,
                   (struct subnyq_timing){.max_acceleration = llround(limit * PERIOD)});
}

static unsigned samples_in(const struct feed *feed, double seconds) {
    return (unsigned)lround(seconds * FEED_CLOCK_HZ / feed->config.period_ticks);
}

static uint32_t drop_out(struct feed *feed, unsigned samples) {
    uint32_t flags = 0;
    while (samples-- > 0) {
        flags |= feed_spoiled(feed, feed_random(), SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_WITNESS_BAD);
    }
    return flags;
}

/* Every trusted sample is right, and so is the last. */
static uint32_t recover(struct feed *feed, unsigned samples) {
    uint32_t flags = 0;
    while (samples-- > 0) {
        flags |= feed_run(feed, 1);
        if (!(feed->tracker.state.flags & FLAGS_UNTRUSTED)) {
            assert_true(fabs(feed_error(feed)) < 0.3);
        }
    }
    feed_assert_right(feed);
    return flags;
}

static void a_spike_of_any_size_leaves_the_count_right(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 3600; trial++) {
        struct feed feed = cruising(trial, G, 0);
        double size = feed_random() - 0.5;
        uint32_t flags = feed_spoiled(&feed, size, 0);
        if (fabs(size) > 0.3) { /* it is kept out of the position */
            assert_int_equal(flags & ~(uint32_t)SUBNYQ_MARGIN, SUBNYQ_UNSURE | SUBNYQ_BRIDGED);
            assert_true(fabs(feed_error(&feed)) < 0.01);
        }
        assert_false(recover(&feed, 60) & SUBNYQ_REPAIRED);
    }
}

static void a_spike_may_last_two_samples(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 900; trial++) {
        struct feed feed = cruising(trial, G, 0);
        double size = 0.3 + 0.4 * feed_random();
        feed_spoiled(&feed, size, 0);
        feed_spoiled(&feed, size, 0);
        recover(&feed, 80);
    }
}

/* At 200 kS/s a spike of 20 us covers four samples. Motion of the same first step is followed. */
static void short_of_cycles_a_long_spike_is_only_a_warning(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 400; trial++) {
        struct feed feed =
            at_rate(1 + trial % 3, 200e3, (struct axis){.speed = 1.3, .noise = 0.0005},
                    (struct subnyq_timing){0});
        subnyq_set_budget(&feed.tracker, 40, 100000);
        const double size = 0.2 + 0.6 * feed_random();
        for (unsigned i = 0; i <= trial % 4; i++) {
            assert_int_equal(feed_spoiled(&feed, size, 0), SUBNYQ_BRIDGED);
            assert_true(fabs(feed_error(&feed)) < 0.01);
        }
        assert_int_equal(recover(&feed, 60), 0);
        feed.axis.push[0] = (struct push){feed.number - 1, 3, 0.38 + 0.02 * feed_random()};
        recover(&feed, 60);
    }
}

/* Every fifth sample, or every fifth witness: the same spike, or the loud kind. */
static void a_drives_spikes_are_soon_only_a_warning(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 600; trial++) {
        struct feed feed = at_rate(1, 100e3, (struct axis){.speed = 2.3, .noise = 0.0005},
                                   (struct subnyq_timing){0});
        double size = 0.2 + 0.6 * feed_random();
        uint32_t flags = 0;
        for (unsigned i = 0; i < 300; i++) {
            struct subnyq_sample sample = feed_measure(&feed);
            uint16_t shift = i % 5 ? 0 : (uint16_t)(size * PERIOD);
            sample.witness = (uint16_t)(sample.witness + (trial % 3 == 0 ? shift : 0));
            sample.word =
                (sample.word & ~0xFFFFU) | (uint16_t)(sample.word + (trial % 3 ? shift : 0U));
            sample.word |= trial % 3 == 2 && shift ? SUBNYQ_SAMPLE_LOUD : 0U;
            flags = (i < 100 ? 0 : flags) | subnyq_track(&feed.tracker, &sample, 1);
            assert_true(i < 100 || fabs(feed_error(&feed)) < 0.01);
            assert_true(i < 100 || fabs(feed_speed_error(&feed)) < 0.01);
        }
        assert_int_equal(flags & ~(uint32_t)SUBNYQ_NO_SIGNAL, trial % 3 ? SUBNYQ_BRIDGED : 0);
    }
}

static void a_spike_on_a_witness_is_forgiven(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 200; trial++) {
        struct feed feed = cruising(1 + trial * MODES, G, 0);
        struct subnyq_sample sample = feed_measure(&feed);
        sample.witness = (uint16_t)(sample.witness + PERIOD * (0.2 + 0.6 * feed_random()));
        sample.word |= trial % 2 ? SUBNYQ_SAMPLE_WITNESS_BAD : 0;
        assert_true(subnyq_track(&feed.tracker, &sample, 1) & SUBNYQ_UNSURE);
        assert_true(recover(&feed, 12) & SUBNYQ_BRIDGED);
    }
}

static void a_dropout_of_300_us_is_bridged_and_a_long_one_lost(void **state) {
    (void)state;
    static const double lengths[] = {50e-6, 100e-6, 300e-6, 1e-3, 20e-3};
    for (unsigned trial = 0; trial < MODES * 3 * 5 * 4; trial++) {
        struct feed feed = cruising(trial, 10 * G, 0);
        double length = lengths[trial % 5];
        uint32_t flags = drop_out(&feed, samples_in(&feed, fmax(length, 100e-6)));
        assert_int_equal(flags & ~(uint32_t)SUBNYQ_LOST,
                         SUBNYQ_UNSURE | SUBNYQ_BRIDGED | SUBNYQ_NO_SIGNAL);
        if (length < 1e-3) {
            assert_true(fabs(feed_error(&feed)) < 0.1); /* it has coasted */
            recover(&feed, 100);
        } else {
            feed_run(&feed, 100);
            assert_int_equal(feed.tracker.state.flags, SUBNYQ_LOST);
            assert_true(feed.config.witness_every == 0 || fabs(feed_speed_error(&feed)) < 0.01);
        }
    }
}

/* A small spike lies on each sample in turn, before the dropout or after it. */
static void a_spike_beside_a_dropout_does_no_harm(void **state) {
    (void)state;
    for (unsigned at = 0; at < 60; at++) {
        struct feed feed = cruising(MODES + 1, G, 0);
        for (unsigned i = 0; i < 60; i++) {
            drop_out(&feed, i == 30 ? 30 : 0);
            feed_spoiled(&feed, i == at ? 0.17 : 0, 0);
        }
        recover(&feed, 60);
    }
}

static void short_of_cycles_a_long_spike_may_lie_anywhere_beside_a_dropout(void **state) {
    (void)state;
    for (unsigned at = 0; at < 4 * 100; at++) {
        struct feed feed = cruising(2 * MODES + 3, G, 0);
        subnyq_set_budget(&feed.tracker, 40, 100000);
        for (unsigned i = 0; i < 104; i++) {
            drop_out(&feed, i == 50 ? 20 : 0);
            feed_spoiled(&feed, i - at / 4 <= at % 4 ? 0.3 : 0, 0);
        }
        recover(&feed, 120);
    }
}

/* It passes for motion, so the tracker keeps all of it. */
static void at_a_high_rate_so_may_a_small_one_of_4_us(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 2 * 120; trial++) {
        const unsigned length = trial % 2 ? 4 : 2;
        struct feed feed =
            at_rate(0, trial % 2 ? 800e3 : 300e3, (struct axis){.speed = 0.17, .noise = 0.0005},
                    (struct subnyq_timing){0});
        for (unsigned i = 0; i < 124; i++) {
            drop_out(&feed, i == 60 ? samples_in(&feed, 100e-6) : 0);
            feed_spoiled(&feed, i - trial / 2 < length ? 0.1 : 0, 0);
        }
        recover(&feed, 120);
    }
}

/* Over sides of 24 us, the error looks like a hard acceleration at some speeds. */
static void at_a_high_rate_a_periodic_error_spoils_no_join(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 300; trial++) {
        struct axis axis = {.phase = feed_random(),
                            .speed = 0.03 * feed_random(),
                            .noise = 0.0003,
                            .distortion = 0.005};
        struct feed feed = at_rate(0, 800e3, axis, (struct subnyq_timing){0});
        drop_out(&feed, samples_in(&feed, 120e-6));
        recover(&feed, 120);
    }
}

static void dropouts_may_follow_each_other_closely(void **state) {
    (void)state;
    for (unsigned apart = 1; apart < 40; apart++) {
        struct feed feed = cruising(MODES + 1, G, 0);
        drop_out(&feed, 8);
        feed_run(&feed, apart);
        drop_out(&feed, 8);
        recover(&feed, 80);
    }
}

/* What is left is the offsets: a third of the amplitude, with a phase that stands still. */
static void a_dropout_that_leaves_a_phase_is_bridged_and_a_dim_signal_counted(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 400; trial++) {
        struct axis axis = {.speed = trial % 4 < 2 ? 0.05 + 0.2 * feed_random() : 0,
                            .phase = feed_random()};
        struct feed feed = at_rate(trial / 4 % 2, 100e3, axis, (struct subnyq_timing){0});
        uint16_t still = (uint16_t)(feed_random() * PERIOD);
        for (unsigned i = 0; i < 200; i++) {
            struct subnyq_sample sample = feed_measure(&feed);
            bool is_dim = i >= 10 && (i < 35 || trial % 2);
            sample.magnitude = is_dim ? 3000 : 9000;
            if (is_dim && trial % 2 == 0) {
                sample.word = (sample.word & ~0xFFFFU) | (sample.witness = still);
            }
            subnyq_track(&feed.tracker, &sample, 1);
        }
        if (trial % 4 != 2 || !(feed.tracker.state.flags & SUBNYQ_LOST)) {
            feed_assert_right(&feed);
        }
    }
}

/* Programs that call subnyq_init() have never had to fill it in. */
static void without_a_timing_the_magnitude_is_not_read(void **state) {
    (void)state;
    struct feed feed = feed_open((struct subnyq_config){0}, (struct axis){.speed = 0.1});
    for (unsigned i = 0; i < 200; i++) {
        struct subnyq_sample sample = feed_measure(&feed);
        sample.magnitude = (uint16_t)(feed_random() * UINT16_MAX);
        assert_int_equal(subnyq_track(&feed.tracker, &sample, 1), 0);
    }
}

static void a_stated_acceleration_proves_longer_gaps(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < MODES * 3 * 8; trial++) {
        struct feed feed = cruising(trial, 0, G);
        bool is_proved = trial / (MODES * 3) % 2;
        double length = is_proved ? 1.5e-3 : 3e-3; /* the limit allows 0.3 or 1.1 period */
        double half = samples_in(&feed, length) / 2.0;
        double push = 0.9 * G / pow(samples_in(&feed, 1), 2);
        feed.axis.push[0] = (struct push){feed.number, half, push};
        feed.axis.push[1] = (struct push){feed.number + half, half, -push};
        drop_out(&feed, samples_in(&feed, length));
        assert_int_equal(feed_run(&feed, 100) & SUBNYQ_LOST, is_proved ? 0 : SUBNYQ_LOST);
        assert_true(!is_proved || fabs(feed_error(&feed)) < 0.01);
    }
}

/* A step of speed, a step of position, or ringing that goes on beyond the gap. */
static void a_change_of_motion_in_a_dropout_is_never_trusted_wrongly(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 3000; trial++) {
        struct feed feed = cruising(MODES + 1 + trial % 2, 0, 0);
        double start = feed.number + 1 + 10 * feed_random();
        unsigned kind = trial / 2 % 3;
        if (kind == 0) {
            feed.axis.push[0] = (struct push){start, 2, trial % 7 ? 0.5 * feed_random() : 0.5};
        } else if (kind == 1) {
            double shift = 1.25 + 0.5 * feed_random();
            feed.axis.push[0] = (struct push){start, 1, shift};
            feed.axis.push[1] = (struct push){start + 1, 1, -shift};
        } else {
            feed.axis.ring = (struct ring){start, 0.3 + feed_random(), 0.02 + 0.03 * feed_random()};
        }
        drop_out(&feed, kind == 2 ? 14 : 30);
        for (int i = 0; i < 80; i++) {
            assert_true((feed_run(&feed, 1) & FLAGS_UNTRUSTED) || fabs(feed_error(&feed)) < 0.1);
        }
    }
}

/* In a ringing that the filter cannot follow. */
static void a_spike_in_rough_motion_is_seldom_trusted_wrongly(void **state) {
    (void)state;
    unsigned wrong = 0;
    for (unsigned trial = 0; trial < 3000; trial++) {
        struct feed feed = cruising(MODES + 1 + trial % 2, 0, 0);
        feed.axis.ring =
            (struct ring){feed.number, 0.2 + 0.2 * feed_random(), 0.05 + 0.04 * feed_random()};
        feed_run(&feed, 20 + trial % 23);
        feed_spoiled(&feed, feed_random(), 0);
        feed_run(&feed, 60);
        wrong += !(feed.tracker.state.flags & FLAGS_UNTRUSTED) && fabs(feed_error(&feed)) > 0.1;
    }
    assert_in_range(wrong, 0, 3);
}

/* Whole periods in two samples, at a rate at which no spike lasts so long. */
static void a_knock_that_the_witnesses_see_is_no_spike(void **state) {
    (void)state;
    unsigned lost = 0;
    for (unsigned trial = 0; trial < 100; trial++) {
        struct feed feed = cruising(1, 0, 0);
        double start = feed.number - 1 + 0.55 + 0.02 * feed_random();
        feed.axis.push[0] = (struct push){start, 0.7, 2 / 0.49};
        feed.axis.push[1] = (struct push){start + 0.7, 0.7, -2 / 0.49};
        lost += (feed_run(&feed, 40) & SUBNYQ_LOST) != 0;
    }
    assert_in_range(lost, 60, 100); /* in two slots, the witness lies where a spike could put it */
}

static void a_signal_that_comes_late_has_no_count_to_lose(void **state) {
    (void)state;
    for (unsigned mode = 0; mode < 6; mode++) {
        struct subnyq_config config = {.order = mode % 2 * 2, .witness_every = mode / 2};
        struct feed feed = feed_open(config, (struct axis){.phase = 0.4});
        subnyq_preset(&feed.tracker, 0);
        assert_int_equal(drop_out(&feed, 500), SUBNYQ_UNSURE | SUBNYQ_NO_SIGNAL);
        if (config.witness_every != 0) { /* it flickers first */
            feed_run(&feed, 5);
            assert_false(drop_out(&feed, 50) & SUBNYQ_LOST);
        }
        assert_false(recover(&feed, 40) & SUBNYQ_LOST);
        assert_true(drop_out(&feed, 500) & SUBNYQ_LOST);
    }
}

/* 0.2 % of noise, and a spike each millisecond, beside a limit of 10 g or 1 g. */
static void limits_judge_the_motion_and_not_the_noise(void **state) {
    (void)state;
    static const double rates[] = {10e3, 33e3, 100e3, 250e3};
    for (unsigned trial = 0; trial < 160; trial++) {
        double rate = rates[trial % 4];
        double limit = trial / 4 % 2 ? 10 * G : G;
        struct subnyq_config config = {.order = trial / 8 % 2 * 2};
        struct axis axis = {
            .acceleration = 0.8 * limit / (rate * rate), .noise = 0.0003, .seed = trial};
        struct feed feed =
            feed_open_timed(config, axis, rate,
                            (struct subnyq_timing){.max_acceleration = llround(limit * PERIOD)});
        for (int ms = 0; ms < 10; ms++) {
            assert_false(feed_run(&feed, samples_in(&feed, 1e-3)) & SUBNYQ_LOST);
            assert_false(feed_spoiled(&feed, 0.05, 0) & SUBNYQ_LOST);
        }
        if (rate == 10e3) { /* spikes on a tenth of the samples count as noise, for a while */
            assert_false(feed_run(&feed, 150) & SUBNYQ_LOST);
        }
        double start = feed.number + 20 + 40 * feed_random();
        feed.axis.push[0] = (struct push){start, rate * 1e-3, 0.45 * limit / (rate * rate)};
        assert_false(feed_run(&feed, (unsigned)start - feed.number) & SUBNYQ_LOST);
        assert_true(feed_run(&feed, samples_in(&feed, 1.4e-3)) & SUBNYQ_LIMIT);
    }
}

/* Twice a limit of 0.02 g, which the noise would hide over 1 ms; and loud noise alone. */
static void a_small_limit_is_judged_over_a_longer_time(void **state) {
    (void)state;
    for (int excess = 0; excess < 2; excess++) {
        struct axis axis = {.acceleration = excess * 0.04 * G / 1e10,
                            .noise = excess ? 0.0003 : 0.008};
        struct feed feed =
            feed_open_timed((struct subnyq_config){0}, axis, 100e3,
                            (struct subnyq_timing){.max_acceleration = llround(0.02 * G * PERIOD)});
        assert_int_equal(feed_run(&feed, 20000) & SUBNYQ_LIMIT, excess ? SUBNYQ_LIMIT : 0);
    }
}

/* At this speed the error repeats each 1.2 ms, which looks most like acceleration. */
static void periodic_error_is_not_acceleration(void **state) {
    (void)state;
    struct axis axis = {.speed = 0.0042, .distortion = 0.001};
    struct feed feed =
        feed_open_timed((struct subnyq_config){0}, axis, 100e3,
                        (struct subnyq_timing){.max_acceleration = llround(0.01 * G * PERIOD)});
    assert_int_equal(feed_run(&feed, 5000), 0);
}

/* The samples after the gap are those of no change, and only the witnesses can tell. */
static void a_gap_is_unsure_until_the_witnesses_have_seen_the_speed(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 256; trial++) {
        struct feed feed = cruising(MODES + 3, 0, 0);
        feed.axis.push[0] = (struct push){feed.number + 1, 2, 1 + trial % 55};
        drop_out(&feed, 5);
        for (int i = 0; i < 100; i++) {
            assert_true(feed_run(&feed, 1) & FLAGS_UNTRUSTED);
        }
    }
    struct feed steady = cruising(MODES + 3, 0, 0);
    drop_out(&steady, 5);
    feed_run(&steady, 26); /* past the join, but short of eight witnesses */
    assert_int_equal(steady.tracker.state.flags, SUBNYQ_UNSURE);
}

static void after_a_spike_two_witnesses_in_a_row_are_not_forgiven(void **state) {
    (void)state;
    struct feed feed = cruising(MODES + 1, 0, 0);
    feed_spoiled(&feed, 0.4, 0);
    recover(&feed, 30);
    feed.axis.push[0] = (struct push){feed.number - 1, 1e-9, 1e9};
    assert_true(feed_run(&feed, 2) & SUBNYQ_UNSURE);
}

static void auto_is_lost_beyond_the_range_of_its_speed(void **state) {
    (void)state;
    struct feed feed = feed_open((struct subnyq_config){0}, (struct axis){.acceleration = 0.25});
    assert_int_equal(feed_run(&feed, 4 * 32768 - 2), 0);
    assert_int_equal(feed_run(&feed, 5), SUBNYQ_LIMIT | SUBNYQ_LOST);
}

static void work_beyond_the_budget_makes_a_gap(void **state) {
    (void)state;
    for (uint32_t spare = 20; spare <= 2000; spare *= 100) {
        struct feed feed = cruising(MODES + 1, 0, 0);
        subnyq_set_budget(&feed.tracker, spare, 20000);
        feed.axis.ring = (struct ring){feed.number, 0.2, 0.1};
        assert_int_equal(feed_run(&feed, 3000) & SUBNYQ_LOST, spare == 20 ? SUBNYQ_LOST : 0);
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
        struct feed feed = cruising(0, 0, 0);
        feed.axis.ring = (struct ring){feed.number, 0.3, 0.1};
        feed_run(&feed, 30);
        feed.axis.noise = 1;
        assert_true(feed_run(&feed, 150) & SUBNYQ_LOST);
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
        cmocka_unit_test(a_spike_may_last_two_samples),
        cmocka_unit_test(short_of_cycles_a_long_spike_is_only_a_warning),
        cmocka_unit_test(short_of_cycles_a_long_spike_may_lie_anywhere_beside_a_dropout),
        cmocka_unit_test(a_drives_spikes_are_soon_only_a_warning),
        cmocka_unit_test(a_spike_on_a_witness_is_forgiven),
        cmocka_unit_test(a_dropout_of_300_us_is_bridged_and_a_long_one_lost),
        cmocka_unit_test(a_spike_beside_a_dropout_does_no_harm),
        cmocka_unit_test(at_a_high_rate_so_may_a_small_one_of_4_us),
        cmocka_unit_test(at_a_high_rate_a_periodic_error_spoils_no_join),
        cmocka_unit_test(dropouts_may_follow_each_other_closely),
        cmocka_unit_test(a_dropout_that_leaves_a_phase_is_bridged_and_a_dim_signal_counted),
        cmocka_unit_test(without_a_timing_the_magnitude_is_not_read),
        cmocka_unit_test(a_stated_acceleration_proves_longer_gaps),
        cmocka_unit_test(a_change_of_motion_in_a_dropout_is_never_trusted_wrongly),
        cmocka_unit_test(a_spike_in_rough_motion_is_seldom_trusted_wrongly),
        cmocka_unit_test(a_knock_that_the_witnesses_see_is_no_spike),
        cmocka_unit_test(a_signal_that_comes_late_has_no_count_to_lose),
        cmocka_unit_test(limits_judge_the_motion_and_not_the_noise),
        cmocka_unit_test(a_small_limit_is_judged_over_a_longer_time),
        cmocka_unit_test(periodic_error_is_not_acceleration),
        cmocka_unit_test(a_gap_is_unsure_until_the_witnesses_have_seen_the_speed),
        cmocka_unit_test(after_a_spike_two_witnesses_in_a_row_are_not_forgiven),
        cmocka_unit_test(auto_is_lost_beyond_the_range_of_its_speed),
        cmocka_unit_test(work_beyond_the_budget_makes_a_gap),
        cmocka_unit_test(auto_copes_with_a_start_below_nyquist),
        cmocka_unit_test(auto_is_lost_in_noise),
        cmocka_unit_test(auto_notices_that_it_runs_on_after_a_crash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
