#include <math.h>

#include "sw/lib/signal/swing.h"
#include "tests/unit/conditioned.h"

static const double SPEEDS[] = {0, 1e-4, 0.001, 0.01, 0.25, 1.0 / 3, 0.5, 1, 1.001, 2.5, 5.27, -7};

/* Half of them distorted, a half uncalibrated, a half noisy, and some starting on an axis. */
static struct conditioned some_encoder(double speed) {
    struct conditioned run = conditioned_at(speed);
    if (conditioned_random() < 0.5) {
        conditioned_distort(&run, (unsigned)(16 * conditioned_random()));
    }
    if (conditioned_random() < 0.5) {
        conditioned_set(&run, SETTING_CALIBRATE, CALIBRATE_OFF);
    }
    run.encoder.noise = conditioned_random() < 0.5 ? 0.005 : 0;
    run.encoder.phase = conditioned_random();
    if (conditioned_random() < 0.3) {
        run.encoder.phase = floor(4 * run.encoder.phase) / 4;
    }
    return run;
}

/* Samples until one of the flags is raised, or `most`. */
static int samples_until(struct conditioned *run, uint32_t flags, int most) {
    int count = 0;
    while (count < most && !(conditioned_run(run, 1) & flags)) {
        count++;
    }
    return count;
}

static void a_healthy_encoder_raises_nothing_at_any_speed(void **state) {
    (void)state;
    for (unsigned i = 0; i < 20 * COUNT(SPEEDS); i++) {
        struct conditioned run = some_encoder(SPEEDS[i / 20]);
        run.encoder.harmonic[3] = 0.06 * conditioned_random() - 0.03;
        assert_int_equal(conditioned_run(&run, 2000), 0);
    }
}

static void nor_when_it_vibrates_or_jumps_from_rest_to_rest(void **state) {
    (void)state;
    for (unsigned i = 0; i < 400; i++) {
        struct conditioned run = some_encoder(0);
        run.encoder.harmonic[3] = 0.06 * conditioned_random() - 0.03;
        run.encoder.motion = motion_sine(0.5 * pow(0.01, conditioned_random()),
                                         0.5 * pow(0.01, conditioned_random()), 1);
        run.encoder.phase -= run.encoder.motion.sine.amplitude;
        assert_int_equal(conditioned_run(&run, 1000), 0);
        run.encoder.motion = motion_ramp(0, 0, 1);
        for (int move = 0; move < 20; move++) {
            run.encoder.phase = conditioned_random();
            assert_int_equal(conditioned_run(&run, 80), 0);
        }
    }
}

static void a_fade_to_a_fifth_is_only_weak(void **state) {
    (void)state;
    for (unsigned i = 0; i < 10 * COUNT(SPEEDS); i++) {
        struct conditioned run = some_encoder(SPEEDS[i / 10]);
        run.encoder.sin_offset /= 5; /* or the faded signal would be mostly offset */
        run.encoder.cos_offset /= 5;
        conditioned_add(&run, EVENT_FADE, 500, 2000, 0.2);
        conditioned_add(&run, EVENT_FADE, 3000, 2000, 5);
        assert_int_equal(conditioned_run(&run, 1300), 0);
        assert_int_equal(conditioned_run(&run, 1700), FLAG_WEAK);
        assert_int_equal(conditioned_run(&run, 1800), FLAG_WEAK);
        assert_int_equal(conditioned_run(&run, 500), 0);
    }
}

static void thresholds_are_where_they_are_set(void **state) {
    (void)state;
    const struct {
        enum setting setting;
        int32_t raises, does_not;
        uint32_t flag;
    } cases[] = {
        {SETTING_WEAK_AMPLITUDE, 610000, 600000, FLAG_WEAK},
        {SETTING_MIN_AMPLITUDE, 610000, 600000, SUBNYQ_NO_SIGNAL},
        {SETTING_MAX_AMPLITUDE, 600000, 610000, SUBNYQ_NO_SIGNAL},
        {SETTING_CLIP_LEVEL, 680000, 710000, SUBNYQ_CLIPPED},
        {SETTING_MAX_OFFSET, 29000, 32000, FLAG_CALIBRATION},
        {SETTING_MAX_GAIN_RATIO, 1090000, 1110000, FLAG_CALIBRATION},
        {SETTING_MAX_SKEW, 4900000, 5100000, FLAG_CALIBRATION},
    };
    for (unsigned i = 0; i < COUNT(cases); i++) {
        struct conditioned run = conditioned_at(5.27);
        run.encoder.sin_offset = -0.05;
        run.encoder.gain = 1.1;
        run.encoder.skew = -5.0 / 360;
        conditioned_run(&run, 1000);
        conditioned_set(&run, cases[i].setting, cases[i].does_not);
        assert_int_equal(conditioned_run(&run, 1000), 0);
        conditioned_set(&run, cases[i].setting, cases[i].raises);
        assert_int_equal(conditioned_run(&run, 1000), cases[i].flag);
    }
}

static void a_calibration_out_of_range_is_limited_and_passes(void **state) {
    (void)state;
    struct conditioned run = conditioned_at(5.27);
    run.encoder.gain = 0.5;
    assert_int_equal(conditioned_run(&run, 1000), FLAG_CALIBRATION);
    conditioner_export(&run.conditioner, &run.settings);
    assert_in_range(run.settings.value[SETTING_GAIN_RATIO], 666666, 666667);
    run.encoder.gain = 0.7;
    conditioned_run(&run, 1000);
    assert_int_equal(conditioned_run(&run, 1000), 0);
}

static void a_stuck_channel_is_found_at_any_level(void **state) {
    (void)state;
    const double speeds[] = {0.001, 0.01, 0.37, 1.003, 5.27, -41.83};
    for (unsigned i = 0; i < 42 * COUNT(speeds); i++) {
        double speed = speeds[i / 42];
        struct conditioned run = some_encoder(speed);
        run.encoder.amplitude = i % 3 ? 0.6 : 0.36;
        int start = conditioned_random() < 0.3 ? 0 : 1500;
        conditioned_add(&run, i & 1 ? EVENT_STUCK_SIN : EVENT_STUCK_COS, start, 3000,
                        (int)(i % 42 / 2) / 10.0 - 1);
        assert_int_equal(conditioned_run(&run, start) & FLAG_STUCK, 0);
        int limit = 40 + (int)(2.5 / fabs(remainder(speed, 1)));
        assert_below(samples_until(&run, FLAG_STUCK, limit), limit);
        conditioned_run(&run, start + 4000 - run.time);
        assert_int_equal(conditioned_run(&run, 100) & FLAG_STUCK, 0);
    }
}

static struct subnyq_sample with_witness(struct conditioned *run,
                                         const struct subnyq_config *config) {
    struct subnyq_sample sample = run->sample;
    if (config->witness_every && run->time > 1) {
        uint32_t slot = (uint32_t)(run->time - 2) % SUBNYQ_WITNESS_SLOTS;
        uint32_t word =
            conditioned_peek(run, run->time - 2 +
                                      1.0 * config->witness_ticks[slot] / config->period_ticks)
                .word;
        sample.witness = (uint16_t)word;
        sample.word |=
            SUBNYQ_SAMPLE_WITNESS | slot << SUBNYQ_SAMPLE_SLOT_SHIFT |
            (word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD) ? SUBNYQ_SAMPLE_WITNESS_BAD : 0u);
    }
    return sample;
}

/* Of 2000 runs with a channel stuck for 1 to 200 samples, those that end wrong but not `lost`. */
static unsigned miscounts_of_brief_faults(unsigned witness_every) {
    struct subnyq_config config = {.witness_every = witness_every, .period_ticks = 2400};
    assert_true(subnyq_plan_witnesses(&config, 34));
    unsigned missed = 0;
    for (unsigned trial = 0; trial < 2000; trial++) {
        double speed = 0.002 * pow(100, conditioned_random()) * (trial & 2 ? 1 : -1);
        struct conditioned run = some_encoder(speed);
        double length = pow(200, conditioned_random());
        conditioned_add(&run, trial & 1 ? EVENT_STUCK_SIN : EVENT_STUCK_COS, 600, length,
                        2 * conditioned_random() - 1);
        struct subnyq_tracker tracker;
        assert_true(subnyq_init_timed(&tracker, &config, &(struct subnyq_timing){24000000, 0, 0}));
        uint32_t flags = 0;
        while (run.time < 900) {
            run.track = tracker.state;
            flags |= conditioned_run(&run, 1) & FLAGS_UNCOUNTABLE;
            struct subnyq_sample sample = with_witness(&run, &config);
            flags |= subnyq_track(&tracker, &sample, 1) & SUBNYQ_LOST;
        }
        double error = (double)tracker.state.position / SUBNYQ_STEPS_PER_PERIOD - speed * 899;
        missed += !flags && fabs(error) > 0.5;
    }
    print_message("%u miscounts\n", missed);
    return missed;
}

/* Some such faults draw what a real motion would. */
static void a_briefly_stuck_channel_is_seldom_missed(void **state) {
    (void)state;
    assert_in_range(miscounts_of_brief_faults(1), 0, 25);
    assert_in_range(miscounts_of_brief_faults(0), 0, 50);
}

static void the_check_for_a_stuck_channel_can_be_off(void **state) {
    (void)state;
    struct conditioned run = conditioned_at(5.27);
    conditioned_set(&run, SETTING_STUCK_BAND, 0);
    conditioned_add(&run, EVENT_STUCK_SIN, 100, INFINITY, 0.4);
    assert_int_equal(conditioned_run(&run, 1000), 0);
}

/* A level that lies on the ring looks like an axis at rest. */
static void an_unplugged_encoder_is_found_wherever_it_rests(void **state) {
    (void)state;
    const double levels[] = {0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9, 1};
    for (unsigned i = 0; i < 8 * COUNT(levels); i++) {
        struct conditioned run = conditioned_at(5.27);
        conditioned_distort(&run, i);
        run.encoder.noise = 0.002;
        conditioned_run(&run, 1000);
        run.encoder.motion = motion_ramp(i & 2 ? 5.27 : 0, i & 2 ? 5.27 : 0, 1);
        conditioned_run(&run, 100);
        double level = i & 1 ? levels[i / 8] : -levels[i / 8];
        conditioned_add(&run, EVENT_UNPLUG, run.time, INFINITY, level);
        double magnitude = phase_measure(&run.conditioner.bank, (int16_t)(level * INT16_MAX),
                                         (int16_t)(level * INT16_MAX))
                               .magnitude;
        bool on_ring = fabs(magnitude / run.sample.magnitude - 1) < 0.14;
        conditioned_run(&run, 40);
        for (int n = 0; n < 500 && !on_ring; n++) {
            assert_true(conditioned_run(&run, 1) & (FLAG_STUCK | SUBNYQ_NO_SIGNAL));
        }
    }
}

static void both_channels_on_a_rail_are_found_from_the_start(void **state) {
    (void)state;
    struct conditioned run = conditioned_at(0);
    conditioned_set(&run, SETTING_GAIN_RATIO, 1250000);
    conditioner_start(&run.conditioner);
    conditioned_add(&run, EVENT_UNPLUG, 0, INFINITY, -1);
    assert_below(samples_until(&run, FLAG_STUCK, 40), 40);
}

static void spikes_overdrive_and_steps_in_amplitude_are_not_stuck(void **state) {
    (void)state;
    const struct event events[] = {
        {EVENT_SPIKE, 500, 1, 0.3, 17},    {EVENT_DROPOUT, 500, 1, 0.4, 13},
        {EVENT_DROPOUT, 500, 20, 0.4, 90}, {EVENT_DROPOUT, 500, 20, 0, 500},
        {EVENT_FADE, 500, 1000, 1.9, 0},   {EVENT_DROPOUT, 500, 700, 0.5, 0},
    };
    const double speeds[] = {0.01, 0.37, 5.27, 0.001, 0, 1};
    for (unsigned i = 0; i < COUNT(events); i++) {
        for (unsigned k = 0; k < 5 * (i + 1 < COUNT(events) ? COUNT(speeds) : 3); k++) {
            struct conditioned run = some_encoder(speeds[k / 5]);
            encoder_add_event(&run.encoder, events[i]);
            if (events[i].size == 0) { /* offsets alone would be an unplugged encoder's level */
                run.encoder.sin_offset = run.encoder.cos_offset = 0;
            }
            if (conditioned_run(&run, 3000) & FLAG_STUCK) {
                fail_msg("event %u at speed %g", i, speeds[k / 5]);
            }
        }
    }
}

/* Single-ended channels: light that falls to `light` takes their level with it. */
static void dim_single_ended(struct conditioned *run, double light) {
    run->encoder.amplitude *= light;
    run->encoder.sin_offset = run->encoder.cos_offset = (light - 1) / 0.8 / light;
}

static void a_ring_off_the_origin_is_found_within_two_and_a_half_periods(void **state) {
    (void)state;
    for (unsigned i = 0; i < 600; i++) {
        double speed = 0.0005 * pow(20, conditioned_random()) * (i & 1 ? 1 : -1);
        struct conditioned run = conditioned_at(speed);
        run.encoder.noise = 0.002;
        run.encoder.phase = conditioned_random();
        if (i & 2) {
            conditioned_run(&run, (int)(2 / fabs(speed)));
            dim_single_ended(&run, 0.35 + 0.25 * conditioned_random());
        } else { /* a wrong midpoint, from the start */
            double distance = 1.25 + 2.7 * conditioned_random(); /* any nearer, an arc is faint */
            double direction = 2 * M_PI * conditioned_random();
            run.encoder.amplitude = 0.2;
            run.encoder.sin_offset = distance * sin(direction);
            run.encoder.cos_offset = distance * cos(direction);
        }
        int limit = (int)(2.5 / fabs(speed));
        assert_below(samples_until(&run, FLAGS_UNCOUNTABLE, limit), limit);
    }
}

static void above_nyquist_too_and_it_stands_until_the_ring_is_back(void **state) {
    (void)state;
    const double speeds[] = {0.213, 0.37, 2.13, 5.27, -41.83};
    for (unsigned i = 0; i < 10 * COUNT(speeds); i++) {
        struct conditioned run = conditioned_at(speeds[i % COUNT(speeds)]);
        run.encoder.noise = 0.002;
        run.encoder.phase = conditioned_random();
        const struct encoder healthy = run.encoder;
        conditioned_run(&run, 300);
        dim_single_ended(&run, 0.45);
        assert_below(samples_until(&run, FLAG_OFF_CENTRE, 16), 16);
        for (int n = 0; n < 200; n++) {
            assert_true(conditioned_run(&run, 1) & FLAG_OFF_CENTRE);
        }
        run.encoder = healthy;
        conditioned_run(&run, 200);
        assert_int_equal(conditioned_run(&run, 200) & FLAGS_UNCOUNTABLE, 0);
    }
}

static void a_change_of_the_air_gap_at_rest_is_no_fault(void **state) {
    (void)state;
    for (unsigned i = 0; i < 200; i++) {
        struct conditioned run = conditioned_at(0.013);
        run.encoder.noise = 0.002;
        conditioned_run(&run, 500);
        run.encoder.motion = motion_ramp(0, 0, 1);
        run.encoder.phase = conditioned_random();
        conditioned_add(&run, EVENT_FADE, 600, 1 + i % 5, 0.55 + 0.9 * conditioned_random());
        assert_int_equal(conditioned_run(&run, 500), 0);
    }
}

static void nor_is_noise_of_an_eighth_of_the_amplitude(void **state) {
    (void)state;
    const double speeds[] = {0, 0.0005, 0.01, 0.37};
    for (unsigned i = 0; i < 2 * COUNT(speeds); i++) {
        struct conditioned run = conditioned_at(speeds[i / 2]);
        run.encoder.noise = 0.125;
        run.encoder.phase = conditioned_random();
        assert_int_equal(conditioned_run(&run, 10000) & FLAGS_UNCOUNTABLE, 0);
    }
}

static void a_vibration_with_dropouts_or_overdrive_is_no_fault(void **state) {
    (void)state;
    for (unsigned i = 0; i < 400; i++) {
        struct conditioned run = conditioned_at(0);
        run.encoder.noise = 0.002;
        run.encoder.motion = motion_sine(0.1 + 0.1 * conditioned_random(), 0.0037, 1);
        run.encoder.phase = conditioned_random();
        if (i & 1) {
            run.encoder.amplitude = 1.05 + 0.13 * conditioned_random();
        } else {
            encoder_add_event(&run.encoder, (struct event){EVENT_DROPOUT, 500, 20, 0.6, 713});
        }
        assert_int_equal(conditioned_run(&run, 3000) & FLAGS_UNCOUNTABLE, 0);
    }
}

static uint32_t swings_of(struct conditioned *run, struct swing *swing, int samples) {
    uint32_t shown = 0;
    for (int i = 0; i < samples; i++) {
        conditioned_run(run, 1);
        shown |= swing_observe(swing, &run->sample, 1, 1);
    }
    return shown;
}

static void a_fault_swings_four_times_within_two_and_a_half_periods(void **state) {
    (void)state;
    for (unsigned i = 0; i < 200; i++) {
        const double speed = 0.002 * pow(50, conditioned_random()) * (i & 1 ? 1 : -1);
        struct conditioned run = conditioned_at(speed);
        conditioned_set(&run, SETTING_CALIBRATE, CALIBRATE_OFF);
        run.encoder.noise = 0.002;
        run.encoder.phase = conditioned_random();
        struct swing swing;
        swing_start(&swing);
        assert_int_equal(swings_of(&run, &swing, (int)(5 / fabs(speed))) & SWING_SECOND, 0);
        if (i & 2) {
            dim_single_ended(&run, 0.35 + 0.2 * conditioned_random());
        } else {
            conditioned_add(&run, EVENT_STUCK_SIN, run.time, INFINITY, conditioned_random() - 0.5);
        }
        assert_true(swings_of(&run, &swing, (int)(2.5 / fabs(speed))) & SWING_FAULT);
    }
}

static void fades_spikes_and_known_unevenness_do_not(void **state) {
    (void)state;
    const struct event events[] = {
        {EVENT_FADE, 500, 1000, 0.3, 0},
        {EVENT_DROPOUT, 500, 2, 0.5, 11},
        {EVENT_DROPOUT, 500, 20, 0, 90},
    };
    for (unsigned i = 0; i < 60; i++) {
        struct conditioned run = some_encoder(0);
        run.encoder.motion = motion_sine(2 + 3 * conditioned_random(), 0.002, 1);
        run.encoder.sin_offset = run.encoder.cos_offset = 0;
        encoder_add_event(&run.encoder, events[i % COUNT(events)]);
        struct swing swing;
        swing_start(&swing);
        assert_int_equal(swings_of(&run, &swing, 2000) & SWING_FAULT, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_healthy_encoder_raises_nothing_at_any_speed),
        cmocka_unit_test(nor_when_it_vibrates_or_jumps_from_rest_to_rest),
        cmocka_unit_test(a_fade_to_a_fifth_is_only_weak),
        cmocka_unit_test(thresholds_are_where_they_are_set),
        cmocka_unit_test(a_calibration_out_of_range_is_limited_and_passes),
        cmocka_unit_test(a_stuck_channel_is_found_at_any_level),
        cmocka_unit_test(a_briefly_stuck_channel_is_seldom_missed),
        cmocka_unit_test(the_check_for_a_stuck_channel_can_be_off),
        cmocka_unit_test(an_unplugged_encoder_is_found_wherever_it_rests),
        cmocka_unit_test(both_channels_on_a_rail_are_found_from_the_start),
        cmocka_unit_test(spikes_overdrive_and_steps_in_amplitude_are_not_stuck),
        cmocka_unit_test(a_ring_off_the_origin_is_found_within_two_and_a_half_periods),
        cmocka_unit_test(above_nyquist_too_and_it_stands_until_the_ring_is_back),
        cmocka_unit_test(a_change_of_the_air_gap_at_rest_is_no_fault),
        cmocka_unit_test(nor_is_noise_of_an_eighth_of_the_amplitude),
        cmocka_unit_test(a_vibration_with_dropouts_or_overdrive_is_no_fault),
        cmocka_unit_test(a_fault_swings_four_times_within_two_and_a_half_periods),
        cmocka_unit_test(fades_spikes_and_known_unevenness_do_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
