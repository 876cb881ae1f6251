/* Calibration over the whole range of its limits. An argument draws other ellipses, and more. */
#include <math.h>
#include <stdlib.h>

#include "tests/unit/conditioned.h"

static int draws = 150;

static double between(double low, double high) {
    return low + (high - low) * conditioned_random();
}

/* Every fourth draw is at one end of the range. */
static double up_to(double most) {
    return fmax(-most, fmin(most, between(-most, most) * 4 / 3));
}

/* Below or above the Nyquist speed, but not where a few points would repeat. */
static double some_speed(void) {
    for (;;) {
        double speed = conditioned_random() < 0.5 ? pow(0.001, between(0.1, 1)) : between(0.5, 10);
        bool repeats = false;
        for (int points = 1; points <= 12; points++) {
            repeats |= speed > 0.05 && fabs(remainder(speed * points, 1)) < 0.01;
        }
        if (!repeats) {
            return conditioned_random() < 0.5 ? speed : -speed;
        }
    }
}

/* Any that fits a 16-bit ADC, with at least a tenth of full scale in each channel. */
static struct conditioned some_ellipse(double speed) {
    struct conditioned run = conditioned_at(speed);
    struct encoder *encoder = &run.encoder;
    run.adc_bits = 16;
    encoder->gain = pow(3, up_to(1));
    encoder->skew = up_to(60) / 360;
    encoder->phase = conditioned_random();
    double least = 0.1 / fmin(1, encoder->gain), most = 0.98 / fmax(1, encoder->gain);
    encoder->amplitude = least * pow(most / least, conditioned_random());
    encoder->cos_offset = up_to(0.99 / encoder->amplitude - 1);
    encoder->sin_offset = up_to(0.99 / encoder->amplitude - encoder->gain);
    conditioned_set(&run, SETTING_REVERSE, conditioned_random() < 0.5);
    conditioner_start(&run.conditioner);
    return run;
}

static void raise_limits(struct conditioned *run) {
    conditioned_set(run, SETTING_MAX_OFFSET, 1000000);
    conditioned_set(run, SETTING_MAX_GAIN_RATIO, 3000000);
    conditioned_set(run, SETTING_MAX_SKEW, 60000000);
}

static int samples_to_settle(double speed) {
    return 4000 + (int)(6 / fabs(speed));
}

static void assert_measured(const struct conditioned *run) {
    const struct encoder *encoder = &run->encoder;
    const struct calibration measured = conditioner_measured(&run->conditioner);
    const int32_t *value = measured.value;
    assert_below(fabs(1e-6 * value[SIN_OFFSET] - encoder->amplitude * encoder->sin_offset), 2e-4);
    assert_below(fabs(1e-6 * value[COS_OFFSET] - encoder->amplitude * encoder->cos_offset), 2e-4);
    assert_below(fabs(1e-6 * value[GAIN_RATIO] / encoder->gain - 1), 1e-3);
    assert_below(fabs(1e-6 * value[SKEW] - 360 * encoder->skew), 0.05);
}

/* The coarse range rounds its bias by 4 codes, which is 0.07 degrees at the least amplitude. */
static void any_ellipse_is_corrected(void **state) {
    (void)state;
    double worst = 0;
    for (int i = 0; i < draws; i++) {
        double speed = some_speed();
        struct conditioned run = some_ellipse(speed);
        raise_limits(&run);
        conditioned_run(&run, samples_to_settle(speed));
        assert_measured(&run);
        assert_int_equal(conditioned_run(&run, 1000) &
                             (FLAG_CALIBRATION | FLAG_OFF_CENTRE | SUBNYQ_NO_SIGNAL),
                         0);
        worst = fmax(worst, conditioned_error(&run));
    }
    print_message("the worst of %d leaves %.3f degrees\n", draws, worst);
    assert_below(worst, 0.12);
}

/* The noise is up to 0.7 degrees on each sample, where the ellipse is thinnest. */
static void so_it_is_with_noise_and_12_bits(void **state) {
    (void)state;
    double worst = 0;
    for (int i = 0; i < draws; i++) {
        double speed = some_speed();
        struct conditioned run = some_ellipse(speed);
        raise_limits(&run);
        run.adc_bits = 12;
        run.encoder.noise = 0.002;
        run.encoder.seed = (uint64_t)i;
        conditioned_run(&run, 2 * samples_to_settle(speed));
        worst = fmax(worst, conditioned_error(&run));
    }
    print_message("the worst of %d leaves %.3f degrees\n", draws, worst);
    assert_below(worst, 0.5);
}

static void beyond_the_limits_it_is_measured_and_flagged(void **state) {
    (void)state;
    for (int i = 0; i < draws; i++) {
        double speed = some_speed();
        struct conditioned run = some_ellipse(speed);
        const struct encoder *encoder = &run.encoder;
        double offset =
            encoder->amplitude * fmax(fabs(encoder->sin_offset), fabs(encoder->cos_offset));
        double excess = fmax(fmax(offset / 0.25, fabs(360 * encoder->skew) / 20),
                             fmax(encoder->gain, 1 / encoder->gain) / 1.5);
        conditioned_run(&run, samples_to_settle(speed));
        assert_measured(&run);
        if (fabs(excess - 1) > 0.01) {
            assert_int_equal(!!(run.conditioner.flags & FLAG_CALIBRATION), excess > 1);
        }
    }
}

/* Plain unwrapping at a low speed stands for the tracker. The limits are raised in every other. */
static void a_count_is_right_or_flagged(void **state) {
    (void)state;
    int wrong = 0;
    for (int i = 0; i < draws; i++) {
        double speed = between(0.002, 0.01);
        struct conditioned run = some_ellipse(speed);
        if (i & 1) {
            raise_limits(&run);
        }
        conditioned_run(&run, 1);
        uint32_t flags = 0;
        bool faint = false; /* the ring touches the origin, which is the tracker's to judge */
        double count = 0;
        for (int n = 0; n < 5000; n++) {
            uint32_t before = run.sample.word;
            flags |= conditioned_run(&run, 1);
            faint |= (run.sample.word & SUBNYQ_SAMPLE_FAINT) != 0;
            count += (int16_t)(run.sample.word - before) / 65536.0;
        }
        if (fabs(fabs(count) - 5000 * speed) > 0.9) {
            assert_true(flags & FLAG_OFF_CENTRE || faint);
            wrong++;
        }
    }
    assert_in_range(wrong, draws / 4, draws * 7 / 8);
}

static void one_ellipse_follows_another(void **state) {
    (void)state;
    for (int i = 0; i < draws / 3; i++) {
        double speed = some_speed();
        struct conditioned run = some_ellipse(speed);
        raise_limits(&run);
        conditioned_run(&run, samples_to_settle(speed));
        run.encoder = some_ellipse(speed).encoder;
        conditioned_run(&run, 2 * samples_to_settle(speed));
        assert_below(conditioned_error(&run), 0.12);
    }
}

/* Each of these draws a closed figure that does not go round the origin, or part of one. */
static void noise_hum_and_vibration_are_no_ring(void **state) {
    (void)state;
    for (int i = 0; i < draws; i++) {
        struct conditioned run = conditioned_at(0);
        raise_limits(&run);
        run.encoder.seed = (uint64_t)i;
        run.encoder.phase = conditioned_random();
        run.encoder.noise = pow(100, conditioned_random()) / 400;
        if (i % 3 == 1) {
            run.encoder.motion = motion_sine(between(0, 0.25), pow(0.001, between(0.1, 1)), 1);
        } else if (i % 3 == 2) {
            run.encoder.motion = motion_ramp(0.013, 0.013, 1);
            run.encoder.amplitude = between(0.01, 0.04);
            run.encoder.cos_offset = 0.6 / run.encoder.amplitude;
        }
        conditioned_run(&run, 10000);
        assert_int_equal(conditioner_measured(&run.conditioner).value[GAIN_RATIO], 0);
    }
}

static void nor_is_a_vibration_at_two_amplitudes(void **state) {
    (void)state;
    for (int i = 0; i < 2 * draws; i++) {
        struct conditioned run = conditioned_at(0);
        run.encoder.noise = 0.002;
        run.encoder.phase = conditioned_random();
        run.encoder.motion = motion_sine(between(0.11, 0.13), 0.0037, 1);
        encoder_add_event(&run.encoder, (struct event){EVENT_DROPOUT, 500, 20, 0.6, 713});
        conditioned_run(&run, 3000);
        assert_int_equal(conditioner_measured(&run.conditioner).value[GAIN_RATIO], 0);
    }
}

int main(int argc, char **argv) {
    if (argc > 1) {
        draws = 3000;
        for (long skipped = strtol(argv[1], NULL, 10) * 1000000; skipped > 0; skipped--) {
            conditioned_random();
        }
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_ellipse_is_corrected),
        cmocka_unit_test(so_it_is_with_noise_and_12_bits),
        cmocka_unit_test(beyond_the_limits_it_is_measured_and_flagged),
        cmocka_unit_test(a_count_is_right_or_flagged),
        cmocka_unit_test(one_ellipse_follows_another),
        cmocka_unit_test(noise_hum_and_vibration_are_no_ring),
        cmocka_unit_test(nor_is_a_vibration_at_two_amplitudes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
