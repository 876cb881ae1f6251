/* Absolute positions at the pins: coded marks, the signal's own phase, and a board with no PC. */
#include <math.h>

#include "tests/cosim/rig.h"

static const double PEAK = 0.125; /* the default mark-phase, in periods */
static const double SPEED = 2e5;  /* a coded mark every 2.5 ms */
static const double START = 7200;

static struct encoder encoder;
static struct rig *rig;

static int open_rig(void **state) {
    (void)state;
    encoder = encoder_ideal(motion_ramp(0, 0, 1));
    encoder.mark_width = 1;
    rig = rig_open(&(struct bench_config){.adc = "ad7476a"}, &encoder);
    return 0;
}

/* The plan leaves the main loop time, so that a request takes about a millisecond. */
static void prepare(struct motion motion, const char *settings) {
    rig_renew(rig, motion);
    encoder.mark_width = 1;
    encoder.mark = 1e9;
    rig_set(rig, "coded-marks=off lines=none origin=first require-home=off auto-home=off abz=off "
                 "reverse=off calibrate=off rate=50kHz witness=1 batch=10 row-rate=2500Hz");
    rig_set(rig, settings);
}

static void prepare_scale(double speed, const char *settings) {
    prepare(motion_ramp(speed, speed, 1), settings);
    encoder.mark_increment = 1000;
    encoder.mark = PEAK - START;
}

static void start(void) {
    rig_start(rig, (struct start_request){0});
}

static void declare(enum message_type type, double periods) {
    int64_t position = llround(periods * SUBNYQ_STEPS_PER_PERIOD);
    assert_done(rig,
                client_request(&rig->bench.client, type, &position, sizeof position, &rig->error));
}

static bool fault(void) {
    return wires_high(&rig->bench.board.wires, PIN_FAULT);
}

/* A request takes a few milliseconds, so this is for the end of a run. */
static bool is_referenced(void) {
    assert_done(rig, client_get_info(&rig->bench.client, &rig->error));
    return rig->bench.client.info.state & BOARD_REFERENCED;
}

static bool fault_at(double time) {
    assert_true(bench_time(&rig->bench) < time);
    rig_run_to(rig, time);
    return fault();
}

/* So that all rows have come. */
static void stop_at(double time) {
    rig_run_to(rig, time);
    assert_done(rig, bench_stop(&rig->bench, &rig->error));
}

static const struct streamed_row *row_at(double time) {
    double sample = time * rig->bench.board.wires.clock_hz / rig->rows->period_ticks;
    size_t i = 0;
    while ((double)rig->rows[i].sample < sample) {
        assert_true(++i < rig->row_count);
    }
    return &rig->rows[i];
}

/* What the board would read at the start of the motion, by a row. */
static double reading_at_start(const struct streamed_row *row) {
    double sign = rig->settings.value[SETTING_REVERSE] ? -1 : 1;
    return rig_error(rig, row) -
           sign * motion_position(&encoder.motion, -rig->bench.front_end.filter.delay);
}

static void assert_row(double time, double at_start, uint32_t distrust) {
    const struct streamed_row *row = row_at(time);
    if (fabs(reading_at_start(row) - at_start) > 0.01 ||
        (row->flags & FLAGS_UNTRUSTED) != distrust) {
        fail_msg("at %g s the start reads %.4f with flags %#x, not %.4f", time,
                 reading_at_start(row), row->flags, at_start);
    }
}

/* Each trusted row reads the travel until the first preset, and as given from then on. Returns the
 * number of presets. */
static int assert_no_row_wrong(double at_start) {
    int presets = 0;
    for (size_t i = 0; i < rig->row_count; i++) {
        const struct streamed_row *row = &rig->rows[i];
        presets += (row->flags & FLAG_PRESET) != 0;
        double error = presets ? reading_at_start(row) - at_start : rig_error(rig, row);
        assert_true(row->flags & FLAGS_UNTRUSTED || fabs(error) < 0.01);
    }
    return presets;
}

/* Upwards the marks come at 1.5, 4, 6.5 and 9 ms; downwards at 1, 3.5, 6 and 8.5 ms. */
static void two_coded_marks_give_the_position_and_a_third_confirms_it(void **state) {
    (void)state;
    for (int i = 0; i < 2; i++) {
        prepare_scale(i ? -SPEED : SPEED, "coded-marks=1000");
        start();
        assert_true(!fault_at(0.0034) && fault_at(0.0055) && !fault_at(0.0072));
        assert_true(is_referenced());
        stop_at(0);
        assert_row(0.0042, START - PEAK, SUBNYQ_UNSURE);
        assert_row(0.0067, START - PEAK, 0);
        assert_int_equal(assert_no_row_wrong(START - PEAK), 1);
    }
}

static void a_controller_is_shown_no_guess(void **state) {
    (void)state;
    prepare_scale(SPEED, "coded-marks=1000 abz=4");
    start();
    assert_false(fault_at(0.0055) || fault_at(0.0075));
    stop_at(0);
    assert_row(0.007, START - PEAK, 0);
    assert_int_equal(row_at(0.006)->flags, 0);
    assert_int_equal(assert_no_row_wrong(START - PEAK), 1);
}

static void a_coded_disc_is_read_across_its_zero_either_way_round(void **state) {
    (void)state;
    prepare_scale(SPEED, "coded-marks=1000 lines=8000");
    encoder.mark_spacing = 8000;
    start();
    stop_at(0.01);
    assert_row(0.0095, START - PEAK - 8000, 0);
    prepare_scale(-SPEED, "coded-marks=-1000 lines=8000 reverse=on");
    encoder.mark_increment = -1000;
    encoder.mark = PEAK + START;
    encoder.mark_spacing = 8000;
    start();
    stop_at(0.01);
    assert_row(0.0095, START + PEAK - 8000, 0);
}

static void coded_marks_mend_a_lost_count_and_keep_the_users_zero(void **state) {
    (void)state;
    prepare_scale(SPEED, "coded-marks=1000");
    encoder_add_event(&encoder, (struct event){EVENT_UNPLUG, 0.0125, 0.002, 0, 0});
    start();
    rig_run_to(rig, 0.007);
    declare(REQUEST_PRESET, 0);
    assert_true(!fault_at(0.012) && fault_at(0.021) && !fault_at(0.023));
    declare(REQUEST_HOME, 50);
    stop_at(0.03);
    double zeroed = reading_at_start(row_at(0.012));
    assert_true(zeroed < -0.007 * SPEED);
    assert_true(row_at(0.021)->flags & SUBNYQ_LOST);
    assert_row(0.0225, zeroed, 0);
    assert_row(0.0295, START - PEAK + 50, 0);
}

static void false_and_missing_marks_make_no_trusted_row_wrong(void **state) {
    (void)state;
    prepare_scale(SPEED, "coded-marks=1000");
    const double length = 1 / SPEED; /* of a pulse that is just like a mark */
    encoder_add_event(&encoder, (struct event){EVENT_FALSE_MARK, 599.625 * length, length, 0, 0});
    encoder_add_event(&encoder, (struct event){EVENT_NO_MARK, 0.011, 0.001, 0, 0});
    encoder_add_event(&encoder, (struct event){EVENT_FALSE_MARK, 2999.625 * length, length, 0, 0});
    start();
    stop_at(0.025);
    assert_row(0.0145, START - PEAK, 0);
    assert_int_equal(row_at(0.0155)->flags, FLAG_MARK | SUBNYQ_LOST);
    assert_row(0.0245, START - PEAK, 0);
    assert_int_equal(assert_no_row_wrong(START - PEAK), 3); /* a wrong guess, and twice the truth */
}

static void the_phase_is_the_position_from_the_first_row(void **state) {
    (void)state;
    for (int i = 0; i < 2; i++) {
        prepare(motion_ramp(900, 900, 1), i ? "origin=phase reverse=on" : "origin=phase");
        encoder.phase = 0.9;
        start();
        rig_run_to(rig, 0.003);
        assert_true(is_referenced() && !fault());
        stop_at(0);
        assert_row(0, i ? 0.1 : 0.9, SUBNYQ_UNSURE);
        assert_row(0.003, i ? 0.1 : 0.9, 0);
        assert_int_equal(assert_no_row_wrong(i ? 0.1 : 0.9), 1);
    }
}

static void the_phase_waits_for_a_signal_and_mends_a_loss_only_if_so_set(void **state) {
    (void)state;
    for (int i = 0; i < 2; i++) {
        prepare(motion_ramp(20, 20, 1), i ? "origin=phase auto-home=mark" : "origin=phase");
        encoder.phase = 0.6;
        encoder_add_event(&encoder, (struct event){EVENT_UNPLUG, 0, 0.002, 0, 0.008});
        start();
        stop_at(0.013);
        assert_row(0.006, 0.6, 0);
        assert_int_equal(row_at(0.0125)->flags & FLAGS_UNTRUSTED, i ? 0 : SUBNYQ_LOST);
        assert_no_row_wrong(0.6);
    }
}

static void require_home_holds_the_fault_pin_and_nothing_else(void **state) {
    (void)state;
    prepare(motion_ramp(1e4, 1e4, 1), "require-home=on abz=4");
    encoder.mark = 100 + PEAK;
    start();
    declare(REQUEST_HOME, 0);
    assert_true(fault_at(0.0099) && !fault_at(0.011) && is_referenced());
    stop_at(0);
    assert_int_equal(row_at(0.009)->flags, 0);
    assert_row(0.011, -encoder.mark, 0);

    start();
    assert_true(!is_referenced() && fault());
    declare(REQUEST_PRESET, 0);
    assert_true(is_referenced() && !fault());
}

static void auto_home_takes_the_next_mark_after_a_start_and_a_loss(void **state) {
    (void)state;
    prepare(motion_sine(40, 50, 1), "auto-home=mark require-home=on");
    encoder.mark = 10 + PEAK; /* passed at 2.3 and 17.7 ms */
    encoder_add_event(&encoder, (struct event){EVENT_UNPLUG, 0.005, 0.004, 0, 0});
    start();
    assert_true(!fault_at(0.004) && fault_at(0.017) && !fault_at(0.019));
    stop_at(0);
    assert_row(0.0185, -encoder.mark, 0);
    assert_int_equal(assert_no_row_wrong(-encoder.mark), 2);
}

static void the_trigger_zeroes_only_an_axis_that_is_not_referenced(void **state) {
    (void)state;
    prepare(motion_ramp(1e3, 1e3, 1), "auto-home=trigger");
    encoder_add_event(&encoder, (struct event){EVENT_TRIGGER, 0.002, 1e-4, 0, 0.002});
    encoder_add_event(&encoder, (struct event){EVENT_UNPLUG, 0.0055, 0.003, 0, 0});
    start();
    assert_true(fault_at(0.0098) && !fault_at(0.011));
    stop_at(0.013);
    assert_row(0.005, -2, 0);
    assert_row(0.0125, -10, 0);
}

static void the_button_ends_a_loss(void **state) {
    (void)state;
    prepare(motion_ramp(1e3, 1e3, 1), "");
    encoder_add_event(&encoder, (struct event){EVENT_UNPLUG, 0.001, 0.003, 0, 0});
    start();
    assert_true(fault_at(0.008));
    wires_drive(&rig->bench.board.wires, PIN_BUTTON, true);
    rig_run_to(rig, 0.0085);
    wires_drive(&rig->bench.board.wires, PIN_BUTTON, false);
    assert_done(rig, bench_boot(&rig->bench, &rig->error));
    rig_run_to(rig, bench_time(&rig->bench) + 0.002);
    assert_true(!fault() && !is_referenced());
    assert_int_equal(rig->bench.client.info.flags, 0);
}

int main(int count, char **arguments) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_coded_marks_give_the_position_and_a_third_confirms_it),
        cmocka_unit_test(a_controller_is_shown_no_guess),
        cmocka_unit_test(a_coded_disc_is_read_across_its_zero_either_way_round),
        cmocka_unit_test(coded_marks_mend_a_lost_count_and_keep_the_users_zero),
        cmocka_unit_test(false_and_missing_marks_make_no_trusted_row_wrong),
        cmocka_unit_test(the_phase_is_the_position_from_the_first_row),
        cmocka_unit_test(the_phase_waits_for_a_signal_and_mends_a_loss_only_if_so_set),
        cmocka_unit_test(require_home_holds_the_fault_pin_and_nothing_else),
        cmocka_unit_test(auto_home_takes_the_next_mark_after_a_start_and_a_loss),
        cmocka_unit_test(the_trigger_zeroes_only_an_axis_that_is_not_referenced),
        cmocka_unit_test(the_button_ends_a_loss),
    };
    cmocka_set_test_filter(count > 1 ? arguments[1] : NULL);
    return cmocka_run_group_tests(tests, open_rig, rig_teardown);
}
