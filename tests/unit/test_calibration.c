#include <math.h>
#include <stdlib.h>

#include "sw/lib/signal/fixed.h"
#include "tests/unit/conditioned.h"

static const double SPEEDS[] = {0.01, 5.27};

static void assert_identity(const struct conditioned *run) {
    const struct phase_bank *bank = &run->conditioner.bank;
    assert_int_equal(bank->gain, PHASE_UNIT_GAIN);
    assert_int_equal(bank->cross | bank->sin_bias | bank->cos_bias, 0);
}

/* The largest periodic error during so many samples. */
static double worst_error(struct conditioned *run, int samples) {
    double worst = 0;
    for (int i = 0; i < samples; i += 50) {
        conditioned_run(run, 50);
        worst = fmax(worst, conditioned_error(run));
    }
    return worst;
}

static void fixed_point_is_right_to_its_last_bits(void **state) {
    (void)state;
    for (int i = 0; i < 10000; i++) {
        int32_t square = (int32_t)pow(2, 31 * conditioned_random());
        double root = sqrt((double)square * FIXED_ONE);
        assert_below(fabs(fixed_root(square) - root), 2 + root / square);
    }
    for (int degrees = -75; degrees <= 75; degrees++) {
        double angle = degrees * M_PI / 180;
        assert_below(fabs(fixed_sine((int32_t)(angle * FIXED_ONE)) - sin(angle) * FIXED_ONE), 67);
        assert_below(fabs(fixed_arctangent((int32_t)(tan(angle) * FIXED_ONE)) - angle * FIXED_ONE),
                     67);
    }
    assert_int_equal(fixed_root(-1), 0);
    assert_int_equal(fixed_divide(INT32_MIN, 1), -INT32_MAX);
    assert_int_equal(fixed_multiply_add(INT32_MIN, INT32_MIN, 1), INT32_MAX);
    assert_int_equal(fixed_multiply_add(-3 * FIXED_ONE / 2, 1000, 7), -1493);
}

static void every_corner_converges(void **state) {
    (void)state;
    for (unsigned i = 0; i < 64; i++) {
        struct conditioned run = conditioned_at(SPEEDS[i >> 4 & 1]);
        conditioned_distort(&run, i);
        run.adc_bits = i >> 5 ? 16 : 12;
        assert_below(8, conditioned_error(&run));
        assert_int_equal(conditioned_run(&run, 1000), 0);
        assert_below(worst_error(&run, 4000), i >> 5 ? 0.02 : 0.1);
    }
}

static void any_speed_amplitude_and_direction_will_do(void **state) {
    (void)state;
    for (unsigned i = 0; i < 100; i++) {
        double speed = 20 * conditioned_random() - 10;
        if (fabs(remainder(speed * 840, 1)) < 0.1) { /* a few points would repeat */
            continue;
        }
        struct conditioned run = conditioned_at(speed);
        conditioned_distort(&run, i);
        run.encoder.amplitude = 0.1 + 0.6 * conditioned_random();
        run.encoder.phase = conditioned_random();
        run.adc_bits = 16;
        conditioned_set(&run, SETTING_REVERSE, i >> 4 & 1);
        conditioner_start(&run.conditioner);
        conditioned_run(&run, 5000);
        assert_below(conditioned_error(&run), 0.03);
        conditioner_export(&run.conditioner, &run.settings);
        const int64_t *value = run.settings.value;
        double amplitude = run.encoder.amplitude;
        assert_below(
            fabs(1e-6 * (double)value[SETTING_SIN_OFFSET] - amplitude * run.encoder.sin_offset),
            2e-4);
        assert_below(
            fabs(1e-6 * (double)value[SETTING_COS_OFFSET] - amplitude * run.encoder.cos_offset),
            2e-4);
        assert_below(fabs(1e-6 * (double)value[SETTING_GAIN_RATIO] - run.encoder.gain), 1e-3);
        assert_below(fabs(1e-6 * (double)value[SETTING_SKEW] - 360 * run.encoder.skew), 0.05);
    }
}

static void noise_averages_out(void **state) {
    (void)state;
    for (unsigned i = 0; i < 16; i++) {
        struct conditioned run = conditioned_at(SPEEDS[i & 1]);
        conditioned_distort(&run, i);
        run.encoder.noise = 0.005; /* 0.29 degrees on each sample */
        run.encoder.seed = i;
        conditioned_run(&run, 5000);
        assert_below(conditioned_error(&run), 0.1);
    }
}

static void drift_is_followed(void **state) {
    (void)state;
    for (unsigned i = 0; i < 8; i++) {
        struct conditioned run = conditioned_at(SPEEDS[i & 1]);
        conditioned_distort(&run, 2 * i);
        conditioned_add(&run, EVENT_DRIFT, 2000, 20000, 0.05);
        conditioned_run(&run, 2000);
        assert_below(worst_error(&run, 20000), 0.2);
        conditioned_run(&run, 2000);
        assert_below(conditioned_error(&run), 0.1);
    }
}

/* Each of these follows a good calibration, and has a distortion of its own. */
static void too_little_travel_changes_nothing(void **state) {
    (void)state;
    const double speeds[] = {0, 1, 0.5, 1.0 / 3, 0.25, 0.2, 1.0 / 6, 7, 2.5};
    const double arcs[] = {30, 90, 180, 270};
    for (unsigned i = 0; i < 4 * (COUNT(speeds) + COUNT(arcs)); i++) {
        struct conditioned run = conditioned_at(0);
        conditioned_set(&run, SETTING_SKEW, 3000000);
        conditioner_start(&run.conditioner);
        const struct phase_bank before = run.conditioner.bank;
        unsigned kind = i / 4;
        run.encoder.motion = kind < COUNT(speeds)
                                 ? motion_ramp(speeds[kind], speeds[kind], 1)
                                 : motion_sine(arcs[kind - COUNT(speeds)] / 720, 0.0037, 1);
        conditioned_distort(&run, i * 5);
        run.encoder.phase = i % 4 ? conditioned_random() : 0;
        run.encoder.noise = 0.01;
        assert_int_equal(conditioned_run(&run, 10000), 0);
        assert_memory_equal(&run.conditioner.bank, &before, sizeof before);
    }
}

static void noise_alone_changes_nothing(void **state) {
    (void)state;
    struct conditioned run = conditioned_at(0);
    conditioned_add(&run, EVENT_DROPOUT, 0, INFINITY, 0);
    run.encoder.sin_offset = 0.05;
    run.encoder.noise = 0.3;
    conditioned_run(&run, 300000);
    assert_identity(&run);
}

static void a_good_signal_stays_good(void **state) {
    (void)state;
    for (unsigned i = 0; i < 24; i++) {
        struct conditioned run = conditioned_at(i < 4 ? SPEEDS[i & 1] : 10 * conditioned_random());
        run.adc_bits = i & 2 ? 16 : 12;
        run.encoder.noise = i & 4 ? 0.02 : 0; /* 1.1 degrees on each sample */
        run.encoder.seed = i;
        assert_below(worst_error(&run, 10000), i & 4 ? 0.6 : i & 2 ? 1e-6 : 0.02);
    }
}

static void faults_in_the_signal_do_not_mislead(void **state) {
    (void)state;
    const struct event faults[] = {
        {EVENT_SPIKE, 1000, 1, 0.3, 17},         {EVENT_DROPOUT, 1000, 1, 0.5, 23},
        {EVENT_DROPOUT, 1000, 1, 1.3, 37},       {EVENT_DROPOUT, 1000, 40, 0, 333},
        {EVENT_DROPOUT, 1000, 70, 0.6, 777},     {EVENT_DROPOUT, 1000, 500, 3, 1500},
        {EVENT_DROPOUT, 1000, 3000, 1.5, 0},     {EVENT_DROPOUT, 1000, 3, 0.93, 411},
        {EVENT_STUCK_SIN, 1000, 300, 0.2, 1100}, {EVENT_UNPLUG, 1000, 100, 0.4, 900},
        {EVENT_FADE, 1000, 4000, 0.2, 0},        {EVENT_FADE, 1000, 30000, 0.2, 0},
    };
    for (unsigned i = 0; i < 4 * COUNT(faults); i++) {
        struct conditioned run = conditioned_at(SPEEDS[i & 1]);
        conditioned_distort(&run, i * 7);
        run.encoder.noise = i & 2 ? 0.001 : 0;
        encoder_add_event(&run.encoder, faults[i / 4]);
        conditioned_run(&run, 1000);
        assert_below(worst_error(&run, faults[i / 4].length > 5000 ? 32000 : 6000), 0.1);
    }
}

static void nor_do_faults_from_the_first_sample_on(void **state) {
    (void)state;
    const enum event_kind kinds[] = {EVENT_DROPOUT, EVENT_DROPOUT, EVENT_STUCK_COS, EVENT_FADE};
    for (unsigned i = 0; i < 400; i++) {
        struct conditioned run = conditioned_at(i & 4 ? 5.27 : pow(0.003, conditioned_random()));
        run.encoder.noise = i & 8 ? 0.001 : 0;
        conditioned_add(&run, kinds[i % 4], 300 * conditioned_random(),
                        i % 4 == 3 ? 1000 : pow(300, conditioned_random()),
                        0.2 + conditioned_random());
        assert_below(worst_error(&run, 1500), 0.1);
    }
}

static void harmonics_do_not_pass_for_an_ellipse(void **state) {
    (void)state;
    for (unsigned i = 0; i < 8; i++) {
        struct conditioned run = conditioned_at(SPEEDS[i & 1]);
        conditioned_distort(&run, i * 3);
        run.encoder.skew = 0;
        run.encoder.harmonic[3] = 0.02; /* 1.1 degrees of their own */
        run.encoder.harmonic[5] = 0.005;
        conditioned_run(&run, 5000);
        assert_below(worst_error(&run, 5000), 0.05);
    }
}

/* The residual of order n is the nth difference of the phase. At rest the steps alone make it. */
static void new_coefficients_barely_show_in_the_residual(void **state) {
    (void)state;
    for (unsigned i = 0; i < 8 * SUBNYQ_ORDER_MAX; i++) {
        unsigned order = 1 + i / 8;
        struct conditioned run = conditioned_at(0);
        run.encoder.phase = conditioned_random();
        run.encoder.amplitude = i & 1 ? 0.6 : 0.15;
        conditioned_set(&run, SETTING_ORDER, order);
        conditioned_run(&run, 20);
        conditioned_set(&run, SETTING_SIN_OFFSET, (int64_t)(2e5 * run.encoder.amplitude));
        conditioned_set(&run, SETTING_COS_OFFSET, (int64_t)(-2e5 * run.encoder.amplitude));
        conditioned_set(&run, SETTING_GAIN_RATIO, i & 2 ? 1500000 : 666666);
        conditioned_set(&run, SETTING_SKEW, i & 4 ? 20000000 : -20000000);
        int32_t differences[SUBNYQ_ORDER_MAX] = {(uint16_t)run.sample.word};
        for (int n = 0; n < 2500; n++) {
            assert_int_equal(conditioned_run(&run, 1) & FLAG_STUCK, 0);
            int32_t difference = (uint16_t)run.sample.word;
            for (unsigned k = 0; k < order; k++) {
                int32_t next = (int16_t)(difference - differences[k]);
                differences[k] = difference;
                difference = next;
            }
            assert_below(fabs((double)difference), 0.05 * SUBNYQ_STEPS_PER_PERIOD);
        }
        const struct phase_bank *bank = &run.conditioner.bank;
        assert_memory_equal(bank, &run.conditioner.goal, sizeof *bank);
    }
}

/* The first half has the default limits, which need only the fine range. */
static void the_extreme_settings_keep_within_the_gateware(void **state) {
    (void)state;
    for (unsigned i = 0; i < 64; i++) {
        const bool widest = i >> 5;
        const int32_t offset = widest ? 1000000 : 250000;
        const int32_t ratio = widest ? (i & 4 ? 333333 : 3000000) : (i & 4 ? 666666 : 1500000);
        const int32_t skew = (i & 8 ? -1 : 1) * (widest ? 60000000 : 20000000);
        struct conditioned run = conditioned_at(0);
        run.encoder.sin_offset = (i & 1 ? -1e-6 : 1e-6) * offset / run.encoder.amplitude;
        run.encoder.cos_offset = (i & 2 ? -1e-6 : 1e-6) * offset / run.encoder.amplitude;
        run.encoder.gain = 1e-6 * ratio;
        run.encoder.skew = 1e-6 * skew / 360;
        conditioned_set(&run, SETTING_SIN_OFFSET, i & 1 ? -offset : offset);
        conditioned_set(&run, SETTING_COS_OFFSET, i & 2 ? -offset : offset);
        conditioned_set(&run, SETTING_GAIN_RATIO, ratio);
        conditioned_set(&run, SETTING_SKEW, skew);
        conditioned_set(&run, SETTING_REVERSE, i >> 4 & 1);
        conditioner_start(&run.conditioner);
        const struct phase_bank *bank = &run.conditioner.bank;
        assert_below(abs(bank->gain) + abs(bank->cross), 1 << 15);
        assert_true(widest || !(bank->cross & 1));
        assert_below(conditioned_error(&run), widest ? 0.05 : 0.005);
    }
}

static void frozen_keeps_and_off_ignores(void **state) {
    (void)state;
    struct conditioned run = conditioned_at(5.27);
    conditioned_distort(&run, 0);
    conditioned_run(&run, 1000);
    conditioned_set(&run, SETTING_CALIBRATE, CALIBRATE_FROZEN);
    const struct phase_bank learnt = run.conditioner.bank;
    conditioned_distort(&run, 15);
    conditioned_run(&run, 2000);
    assert_memory_equal(&run.conditioner.bank, &learnt, sizeof learnt);

    conditioned_set(&run, SETTING_CALIBRATE, CALIBRATE_OFF);
    conditioned_run(&run, 2000);
    assert_identity(&run);

    conditioned_set(&run, SETTING_CALIBRATE, CALIBRATE_FROZEN);
    conditioned_run(&run, 2000);
    assert_memory_equal(&run.conditioner.bank, &learnt, sizeof learnt);

    conditioned_set(&run, SETTING_CALIBRATE, CALIBRATE_AUTO);
    conditioned_run(&run, 1000);
    assert_below(conditioned_error(&run), 0.1);
    conditioned_set(&run, SETTING_SKEW, 0);
    conditioned_run(&run, 1000);
    assert_below(conditioned_error(&run), 0.1);
}

/* Under the sanitizers: no codes, however wild, overflow the fit. */
static void any_points_are_safe_to_fit(void **state) {
    (void)state;
    int found = 0;
    for (int i = 0; i < 20000; i++) {
        struct ellipse_fit fit = {0};
        double size = pow(2, 17 * conditioned_random());
        double centre = i & 1 ? 65536 * conditioned_random() - 32768 : 0;
        for (int sector = i % 9; sector < ELLIPSE_SECTORS; sector++) {
            double x = centre + size * (2 * conditioned_random() - 1);
            double y = i & 2 ? x : centre + size * (2 * conditioned_random() - 1);
            for (int n = i & 4 ? ELLIPSE_SECTOR_DEPTH : 1; n > 0; n--) {
                ellipse_add(&fit.sectors[sector], (int16_t)clamp((int32_t)y, INT16_MIN, INT16_MAX),
                            (int16_t)clamp((int32_t)x, INT16_MIN, INT16_MAX));
            }
        }
        struct ellipse ellipse;
        enum ellipse_progress progress;
        while ((progress = ellipse_solve(&fit, &ellipse)) == ELLIPSE_BUSY) {
        }
        assert_true(progress == ELLIPSE_REFUSED || (!(i & 2) && ellipse.radius > 0));
        found += progress == ELLIPSE_FOUND;
    }
    assert_true(found > 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fixed_point_is_right_to_its_last_bits),
        cmocka_unit_test(every_corner_converges),
        cmocka_unit_test(any_speed_amplitude_and_direction_will_do),
        cmocka_unit_test(noise_averages_out),
        cmocka_unit_test(drift_is_followed),
        cmocka_unit_test(too_little_travel_changes_nothing),
        cmocka_unit_test(noise_alone_changes_nothing),
        cmocka_unit_test(a_good_signal_stays_good),
        cmocka_unit_test(faults_in_the_signal_do_not_mislead),
        cmocka_unit_test(nor_do_faults_from_the_first_sample_on),
        cmocka_unit_test(harmonics_do_not_pass_for_an_ellipse),
        cmocka_unit_test(new_coefficients_barely_show_in_the_residual),
        cmocka_unit_test(the_extreme_settings_keep_within_the_gateware),
        cmocka_unit_test(frozen_keeps_and_off_ignores),
        cmocka_unit_test(any_points_are_safe_to_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
