/* The motions, the encoder, the comparator and the replay of captures, against closed forms. */
#include <math.h>
#include <stdlib.h>

#include "sim/devices/adc.h"
#include "sim/devices/comparator.h"
#include "sim/inputs/playback.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static const struct low_pass NO_FILTER;

static void assert_near(double complex value, double complex expected, double tolerance) {
    if (!(cabs(value - expected) <= tolerance)) {
        fail_msg("%.9g%+.9gi is not within %g of %.9g%+.9gi", creal(value), cimag(value), tolerance,
                 creal(expected), cimag(expected));
    }
}

static double complex turned(double periods) {
    return cexp(2 * M_PI * I * periods);
}

static double complex pair_at(struct encoder *encoder, double time) {
    return encoder->analog.at(&encoder->analog, &NO_FILTER, time) / encoder->amplitude;
}

/* Tables II and III give peaks of differences at the paper's sample period. */
static void profiles_match_the_papers_peaks(void **state) {
    (void)state;
    static const double tables[2][4] = {{5.99, 376, 6.47e5, 1.07e9}, {3.34, 665, 5.40e5, 9.28e8}};
    for (unsigned number = 1; number <= 2; number++) {
        struct motion motion = motion_profile(number, PAPER_PITCH_M);
        double previous[4] = {0};
        double peaks[4] = {0};
        for (int sample = 0; sample * PAPER_PERIOD_S <= motion.duration; sample++) {
            double value = motion_position(&motion, sample * PAPER_PERIOD_S) * PAPER_PITCH_M;
            for (int order = 0; order < 4; order++) {
                double derivative = (value - previous[order]) / PAPER_PERIOD_S;
                previous[order] = value;
                value = derivative;
                peaks[order] = fmax(peaks[order], fabs(derivative));
            }
        }
        for (int order = 0; order < 4; order++) {
            assert_near(peaks[order] / tables[number - 1][order], 1, 0.002);
        }
        assert_near(motion_position(&motion, motion.duration) * PAPER_PITCH_M, 0.690, 1e-7);
    }
}

static void an_scurve_keeps_to_its_limits(void **state) {
    (void)state;
    static const double distances[] = {2000, -2000, 10, 0};
    for (size_t i = 0; i < sizeof distances / sizeof *distances; i++) {
        struct motion motion = motion_scurve(distances[i], 5e4, 5e6, 0.01);
        const double step = 1e-5;
        for (int n = 0; n * step < motion.duration; n++) {
            double speed = motion_speed(&motion, n * step);
            assert_near(speed, 0, 5e4 + 0.1);
            assert_near((motion_speed(&motion, (n + 1) * step) - speed) / step, 0, 5.001e6);
        }
        assert_near(motion_position(&motion, motion.duration), distances[i], 1e-9);
    }
}

static void a_spline_reproduces_a_cubic(void **state) {
    (void)state;
    for (size_t count = 4; count < 9; count++) {
        struct motion motion;
        double *knots = calloc(count, sizeof *knots);
        for (size_t i = 0; knots && i < count; i++) {
            knots[i] = 7 + pow((double)i, 3) - (double)i;
        }
        assert_true(motion_spline(&motion, knots, count, 0.5));
        for (int tenth = -5; tenth < 10 * (int)count; tenth++) {
            double x = tenth / 10.0;
            assert_near(motion_position(&motion, x / 2), x * x * x - x, 1e-9);
        }
        motion_free(&motion);
    }
}

static void the_encoder_has_each_imperfection(void **state) {
    (void)state;
    struct encoder encoder = encoder_ideal(motion_ramp(100, 100, 1));
    assert_near(pair_at(&encoder, 0.001), turned(0.1), 1e-12);
    encoder.phase = 0.2;
    encoder.gain = 1.25;
    encoder.skew = 0.03;
    encoder.sin_offset = 0.1;
    encoder.cos_offset = -0.05;
    encoder.harmonic[3] = 0.02;
    double sine = 1.25 * cimag(turned(0.33) + 0.02 * turned(3 * 0.33)) + 0.1;
    double cosine = creal(turned(0.3) - 0.02 * turned(3 * 0.3)) - 0.05;
    assert_near(pair_at(&encoder, 0.001), cosine + I * sine, 1e-12);
}

static void noise_has_its_size_and_follows_its_seed(void **state) {
    (void)state;
    enum {
        COUNT = 20000
    };
    struct encoder encoder = encoder_ideal(motion_ramp(0, 0, 1));
    double complex sum = 0;
    double complex squares = 0;
    double power = 0;
    encoder.noise = 0.01;
    for (int i = 0; i < COUNT; i++) {
        double complex noise = (pair_at(&encoder, i * 1e-4) - 1) / encoder.noise;
        sum += noise;
        squares += noise * noise;
        power += creal(noise * conj(noise));
    }
    assert_near(sum / COUNT, 0, 0.03);
    assert_near(squares / COUNT, 0, 0.06); /* equal on both channels, and independent */
    assert_near(power / COUNT, 2, 0.05);
    double complex first = pair_at(&encoder, 0.5);
    assert_true(pair_at(&encoder, 0.5) == first);
    encoder.seed++;
    assert_true(pair_at(&encoder, 0.5) != first);
}

static void events_act_at_their_times(void **state) {
    (void)state;
    static const struct {
        enum event_kind kind;
        double size;
        double complex midway, after;
    } cases[] = {
        {EVENT_SPIKE, 0.25, I, 1},
        {EVENT_DROPOUT, 0, 0, 1},
        {EVENT_STUCK_SIN, 0.5, 1 + I, 1},
        {EVENT_STUCK_COS, 0.25, 0.5, 1},
        {EVENT_UNPLUG, 1, 2 + 2 * I, 1},
        {EVENT_FADE, 0.2, 0.6, 0.2},
        {EVENT_DRIFT, 0.1, 0.95 + 0.05 * I, 0.9 + 0.1 * I},
        {EVENT_LIGHT, 0.6, 0.55 - 0.25 * I, 0.1 - 0.5 * I},
        {EVENT_OFFSET, 0.1, 1.1 + 0.1 * I, 1},
        {EVENT_SMUDGE, 0.6, 0.1 - 0.5 * I, 1},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct encoder encoder = encoder_ideal(motion_ramp(0, 0, 1));
        encoder.amplitude = 0.5;
        encoder_add_event(&encoder, (struct event){cases[i].kind, 0.1, 0.2, cases[i].size, 0});
        assert_near(pair_at(&encoder, 0.0999), 1, 1e-12);
        assert_near(pair_at(&encoder, 0.2), cases[i].midway, 1e-12);
        assert_near(pair_at(&encoder, 0.3), cases[i].after, 1e-12);
    }
}

/* Against the photodiodes' own levels, less the midpoint that full light gives. */
static void a_smudge_scales_the_whole_level_smoothly_and_repeats(void **state) {
    (void)state;
    struct encoder encoder = encoder_ideal(motion_ramp(130, 130, 1));
    encoder_add_event(&encoder, (struct event){EVENT_SMUDGE, 0, 0.1, 0.4, 0.2});
    for (int step = 0; step < 400; step++) {
        double time = step * 1e-3;
        double light = step % 200 < 100 ? 1 - 0.6 * pow(sin(M_PI * time / 0.1), 2) : 1;
        double complex level = light * (1 + I + 0.8 * turned(130 * time));
        assert_near(pair_at(&encoder, time), (level - (1 + I)) / 0.8, 1e-9);
    }
}

static void hum_and_crosstalk_add_to_both_channels(void **state) {
    (void)state;
    struct encoder encoder = encoder_ideal(motion_ramp(20, 20, 1));
    encoder.hum = 0.02;
    assert_near(pair_at(&encoder, 0.005), turned(0.1) + 0.02 * (1 + I), 1e-12);
    encoder.hum_frequency = 150;
    assert_near(pair_at(&encoder, 0.005), turned(0.1) - 0.02 * (1 + I), 1e-12);
    encoder.hum = 0;
    encoder.crosstalk = 0.05;
    assert_near(pair_at(&encoder, 0.005), turned(0.1) + 0.05 * turned(0.15), 1e-12);
}

static void the_pmods_filter_is_butterworth_at_500_khz(void **state) {
    (void)state;
    const struct low_pass *filter = &adc_model_named("pmod-ad1")->filter;
    struct encoder encoder = encoder_ideal(motion_ramp(500e3, 500e3, 1));
    encoder.amplitude = 1;
    assert_near(encoder.analog.at(&encoder.analog, filter, 0), -I * M_SQRT1_2, 1e-6);
    encoder.motion = motion_ramp(-1e6, -1e6, 1);
    assert_near(encoder.analog.at(&encoder.analog, filter, 0), 0.2425 * turned(136.7 / 360), 1e-3);
}

/* Equal to the encoder on the same motion, between the samples and up to both ends. */
static void a_replay_is_band_limited_and_filtered(void **state) {
    (void)state;
    static const struct {
        double rate, signal;
    } cases[] = {{2e6, 124e3}, {2e6, -800e3}, {1e3, 310}, {50e6, 400e3}};
    const struct low_pass *filter = &adc_model_named("pmod-ad1")->filter;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct encoder encoder = encoder_ideal(motion_ramp(cases[i].signal, cases[i].signal, 1));
        struct playback playback = {.count = 400, .interval = 1 / cases[i].rate};
        playback.samples = calloc(playback.count, sizeof *playback.samples);
        for (size_t n = 0; playback.samples && n < playback.count; n++) {
            playback.samples[n] = (float complex)pair_at(&encoder, (double)n * playback.interval);
        }
        encoder.amplitude = 1;
        assert_true(playback_prepare(&playback, *filter));
        for (int step = 0; step <= 1000; step++) {
            double time = step * 0.399 * playback.interval;
            assert_near(playback.analog.at(&playback.analog, filter, time),
                        encoder.analog.at(&encoder.analog, filter, time), 3e-4);
            assert_near(playback_position(&playback, time), cases[i].signal * time, 1e-5);
        }
        playback_free(&playback);
    }
}

static void the_comparator_is_exact_to_the_tick(void **state) {
    (void)state;
    struct encoder encoder = encoder_ideal(motion_sine(40, 1000, 1));
    struct front_end front_end = {.origin = 0};
    struct wires wires = {.clock_hz = 24000000};
    struct comparator comparator;
    unsigned steps = 0;
    encoder.mark = 3.3;
    encoder.mark_width = 0.5;
    encoder.mark_spacing = 25;
    encoder_add_event(&encoder, (struct event){EVENT_TRIGGER, 100e-6, 10e-6, 0, 250e-6});
    encoder_add_event(&encoder, (struct event){EVENT_NO_MARK, 600e-6, 100e-6, 0, 0});
    encoder_add_event(&encoder, (struct event){EVENT_FALSE_MARK, 20e-6, 1e-6, 0, 0});
    comparator_init(&comparator, &encoder, &front_end);
    for (; wires.tick < 24000; wires.tick++) {
        if (comparator.device.wake <= wires.tick) {
            comparator.device.step(&comparator.device, &wires, 0);
            steps++;
        }
        uint64_t edge = wires.tick + 1;
        double position = motion_position(&encoder.motion, (double)edge / wires.clock_hz);
        bool on_mark = fabs(remainder(position - 3.3, 25)) < 0.25;
        assert_int_equal(wires_high(&wires, PIN_MARK),
                         (on_mark && edge - 14400 >= 2400) || edge - 480 < 24);
        assert_int_equal(wires_high(&wires, PIN_TRIGGER), edge % 6000 - 2400 < 240);
    }
    assert_in_range(steps, 1, 150);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(profiles_match_the_papers_peaks),
        cmocka_unit_test(an_scurve_keeps_to_its_limits),
        cmocka_unit_test(a_spline_reproduces_a_cubic),
        cmocka_unit_test(the_encoder_has_each_imperfection),
        cmocka_unit_test(noise_has_its_size_and_follows_its_seed),
        cmocka_unit_test(events_act_at_their_times),
        cmocka_unit_test(a_smudge_scales_the_whole_level_smoothly_and_repeats),
        cmocka_unit_test(hum_and_crosstalk_add_to_both_channels),
        cmocka_unit_test(the_pmods_filter_is_butterworth_at_500_khz),
        cmocka_unit_test(a_replay_is_band_limited_and_filtered),
        cmocka_unit_test(the_comparator_is_exact_to_the_tick),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
