#include <math.h>
#include <stdlib.h>

#include "tests/cosim/rig.h"

static const double DEGREE = 1.0 / 360;

/* `speed` is in periods per sample. */
static struct encoder distorted(double speed, double rate, double sign) {
    struct encoder encoder = encoder_ideal(motion_ramp(speed * rate, speed * rate, 1));
    encoder.sin_offset = 0.1 * sign;
    encoder.cos_offset = -0.1 * sign;
    encoder.gain = sign > 0 ? 1.25 : 0.8;
    encoder.skew = 10 * DEGREE * sign;
    return encoder;
}

/* The first sample from which every error is within `limit` degrees of the middle of the last rows.
 * A slip would move that middle, which is otherwise the error of the first sample. */
static uint64_t settles_at(const struct rig *rig, double limit) {
    size_t window = rig->row_count < 400 ? rig->row_count / 4 : 100;
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = rig->row_count - window; i < rig->row_count; i++) {
        low = fmin(low, rig_error(rig, &rig->rows[i]));
        high = fmax(high, rig_error(rig, &rig->rows[i]));
    }
    double middle = (low + high) / 2;
    assert_true(fabs(middle) < 0.1);
    size_t first = rig->row_count;
    while (first > 0 && fabs(rig_error(rig, &rig->rows[first - 1]) - middle) < limit * DEGREE) {
        first--;
    }
    assert_true(first + window <= rig->row_count);
    print_message("within %.4f degrees; under %g from sample %d\n", (high - low) / 2 / DEGREE,
                  limit, (int)rig->rows[first].sample);
    return rig->rows[first].sample;
}

static void check_convergence(double rate, const char *settings, uint64_t samples,
                              uint64_t settled_by) {
    for (int i = 0; i < 4; i++) {
        bool wide = i & 2;
        struct encoder encoder = distorted(i & 1 ? 5.27 : 0.01, rate, i % 3 ? -1 : 1);
        struct rig *rig =
            rig_open(&(struct bench_config){.adc = wide ? "ad7380" : "ad7476a"}, &encoder);
        rig_set(rig, settings);
        rig_run(rig, samples);
        assert_in_range(settles_at(rig, wide ? 0.02 : 0.1), 20, settled_by);
        assert_int_equal(rig_flags(rig, 0) & ~(uint32_t)SUBNYQ_UNSURE, 0);
        assert_int_equal(rig_flags(rig, 40), 0);
        rig_close(rig);
    }
}

static void converges_at_10_khz(void **state) {
    (void)state;
    check_convergence(1e4, "rate=10kHz", 1600, 800);
}

static void converges_when_the_core_is_busy(void **state) {
    (void)state;
    check_convergence(1e5, "rate=100kHz", 10000, 6000);
}

static void channels_out_of_quadrature_cause_no_slip(void **state) {
    (void)state;
    const struct {
        double speed;
        const char *settings;
    } cases[] = {{0.01, "rate=20kHz order=8"}, {5.27, "rate=20kHz order=2"}};
    for (int i = 0; i < 2; i++) {
        struct encoder encoder = distorted(cases[i].speed, 2e4, 1);
        encoder.gain = 1.1;
        encoder.skew = 8 * DEGREE;
        struct rig *rig = rig_open(&(struct bench_config){.adc = "ad7476a"}, &encoder);
        rig_set(rig, cases[i].settings);
        rig_run(rig, 2000);
        assert_in_range(settles_at(rig, 0.1), 20, 5000);
        assert_int_equal(rig_flags(rig, 40), 0);
        rig_close(rig);
    }
}

static void drift_is_followed(void **state) {
    (void)state;
    for (int i = 0; i < 2; i++) {
        struct encoder encoder = distorted(i ? 5.27 : 0.01, 1e4, -1);
        encoder_add_event(&encoder, (struct event){EVENT_DRIFT, 0.06, 0.2, 0.05, 0});
        struct rig *rig = rig_open(&(struct bench_config){.adc = "ad7476a"}, &encoder);
        rig_set(rig, "rate=10kHz");
        rig_run(rig, 3700);
        assert_in_range(settles_at(rig, 0.1), 1000, 3600);
        assert_in_range(settles_at(rig, 2), 20, 1000); /* uncorrected, the drift makes 5.5 */
        assert_int_equal(rig_flags(rig, 40), 0);
        rig_close(rig);
    }
}

static struct settings get(struct rig *rig) {
    struct settings settings;
    assert_done(rig, client_get_settings(&rig->bench.client, &settings, &rig->error));
    return settings;
}

static void too_little_travel_keeps_the_old_calibration(void **state) {
    (void)state;
    const struct motion motions[] = {motion_ramp(0, 0, 1), motion_sine(15 * DEGREE, 100, 1),
                                     motion_ramp(2e4, 2e4, 1), motion_ramp(1e4, 1e4, 1)};
    struct encoder encoder = distorted(0, 0, 1);
    encoder.noise = 0.005;
    struct rig *rig = rig_open(NULL, &encoder);
    rig_set(rig, "rate=20kHz gain-ratio=1.02 skew=-1deg sin-offset=1%");
    for (size_t i = 0; i < sizeof motions / sizeof *motions; i++) {
        encoder.motion = motions[i];
        rig_run(rig, 500);
        struct settings after = get(rig);
        assert_memory_equal(&after, &rig->settings, sizeof after);
        assert_int_equal(rig_flags(rig, 40), 0);
    }
    rig_close(rig);
}

static void what_was_learnt_is_read_saved_and_used_in_reverse(void **state) {
    (void)state;
    struct encoder encoder = distorted(0.03, 2e4, 1);
    struct rig *first = rig_open(NULL, &encoder);
    rig_set(first, "rate=20kHz");
    rig_run(first, 700);
    rig_set(first, "calibrate=frozen reverse=on");
    struct settings learnt = get(first);
    assert_true(llabs(learnt.value[SETTING_SIN_OFFSET] - 60606) < 500);
    assert_true(llabs(learnt.value[SETTING_COS_OFFSET] + 60606) < 500);
    assert_true(llabs(learnt.value[SETTING_GAIN_RATIO] - 1250000) < 2000);
    assert_true(llabs(learnt.value[SETTING_SKEW] - 10000000) < 100000);
    assert_done(first, client_request(&first->bench.client, REQUEST_SAVE, NULL, 0, &first->error));

    struct rig *rig =
        rig_open(&(struct bench_config){.flash = first->bench.flash.memory}, &encoder);
    rig->settings = get(rig);
    assert_memory_equal(&rig->settings, &learnt, sizeof learnt);
    rig_run(rig, 200);
    assert_true(rig_last_row(rig)->row.position < 0);
    assert_in_range(settles_at(rig, 0.1), 0, 32);
    rig_close(rig);
    rig_close(first);
}

static void values_set_by_hand_while_moving_cause_no_slip(void **state) {
    (void)state;
    struct encoder encoder = distorted(0.02, 2e4, -1);
    struct rig *rig = rig_open(NULL, &encoder);
    rig_set(rig, "rate=20kHz order=3 calibrate=frozen");
    rig_start(rig, (struct start_request){.count = 1700});
    assert_done(rig, bench_wait(&rig->bench, 0.02, &rig->error));
    rig_set(rig, "sin-offset=-6.0606% cos-offset=6.0606% gain-ratio=0.8 skew=-10deg");
    assert_done(rig, bench_finish(&rig->bench, &rig->error));
    assert_in_range(settles_at(rig, 0.1), 400, 1600);
    /* So uneven a ring may be doubted in its first turns, before the values are set. */
    assert_int_equal(rig_flags(rig, 0) & ~(uint32_t)SUBNYQ_UNSURE, 0);
    assert_int_equal(rig_flags(rig, rig->row_count / 5), 0);
    rig_close(rig);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(converges_at_10_khz),
        cmocka_unit_test(converges_when_the_core_is_busy),
        cmocka_unit_test(channels_out_of_quadrature_cause_no_slip),
        cmocka_unit_test(drift_is_followed),
        cmocka_unit_test(too_little_travel_keeps_the_old_calibration),
        cmocka_unit_test(what_was_learnt_is_read_saved_and_used_in_reverse),
        cmocka_unit_test(values_set_by_hand_while_moving_cause_no_slip),
    };
    cmocka_set_test_filter(argc > 1 ? argv[1] : NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
