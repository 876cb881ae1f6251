#include <math.h>

#include "tests/cosim/rig.h"

static const double RATE = 2e4;
static const double HOME = 1000;
static const double PEAK = 0.125; /* the default mark-phase, in periods */
static const int ARMED = 130;     /* samples, by which a HOME request has been answered */
static const size_t LOCKED = 20;  /* rows */

static struct encoder encoder;
static struct rig *rig;

static int open_rig(void **state) {
    (void)state;
    encoder = encoder_ideal(motion_ramp(0, 0, 1));
    encoder.mark_width = 1;
    rig = rig_open(NULL, &encoder);
    rig_set(rig, "rate=20kHz batch=4 witness=2");
    return 0;
}

static int close_rig(void **state) {
    (void)state;
    rig_close(rig);
    return 0;
}

/* A steady `speed`, in periods per sample, that meets a mark near sample `when`. The mark's middle
 * has the signal's phase `phase`. Returns where home is. */
static double approach(double speed, double when, double width, double phase) {
    double period = rint(speed * when);
    encoder.motion = motion_ramp(speed * RATE, speed * RATE, 1);
    encoder.mark = period + phase;
    encoder.mark_width = width;
    return period + PEAK;
}

static void request(enum message_type type, double periods) {
    int64_t position = llround(periods * SUBNYQ_STEPS_PER_PERIOD);
    assert_done(rig,
                client_request(&rig->bench.client, type, &position, sizeof position, &rig->error));
}

static void wait_until(double sample) {
    assert_done(rig, bench_wait(&rig->bench, sample / RATE - bench_time(&rig->bench), &rig->error));
}

static bool is_homing(void) {
    assert_done(rig, client_get_info(&rig->bench.client, &rig->error));
    return rig->bench.client.info.state & BOARD_HOMING;
}

static void finish(void) {
    assert_done(rig, bench_finish(&rig->bench, &rig->error));
}

static void run_homing(uint64_t samples) {
    rig_start(rig, (struct start_request){.count = samples});
    request(REQUEST_HOME, HOME);
    assert_in_range((int)(bench_time(&rig->bench) * RATE), 0, ARMED);
    finish();
}

/* The track now reads HOME at this position of the motion. */
static void assert_home_at(double position) {
    double sign = rig->settings.value[SETTING_REVERSE] ? -1 : 1;
    double start = motion_position(&encoder.motion, -rig->bench.front_end.filter.delay);
    double found = start + sign * (HOME - rig_error(rig, rig_last_row(rig)));
    if (fabs(found - position) > 0.005) {
        fail_msg("home is at %.4f, not %.4f", found, position);
    }
    assert_int_equal(rig_last_row(rig)->row.flags, 0);
}

static void home_is_one_position_from_both_sides_at_any_speed(void **state) {
    (void)state;
    const double speeds[] = {0.03, -0.03, 0.7, -0.7, 10, -10};
    for (int i = 0; i < 24; i++) {
        double when = 160.2 + 0.13 * i; /* at speed, both edges fall between two samples */
        double home =
            approach(speeds[i % 6], when, fmax(0.25, 0.5 * (int)(i / 6)), PEAK + 0.1 * (i % 5 - 2));
        run_homing(215);
        assert_home_at(home);
        assert_int_equal(rig_flags(rig, LOCKED), 0);
    }
}

static void a_mark_may_be_active_low(void **state) {
    (void)state;
    encoder.mark_is_low = true;
    double home = approach(-0.7, 140, 1, PEAK);
    run_homing(160);
    assert_true(is_homing());
    rig_set(rig, "mark-polarity=low");
    run_homing(160);
    assert_home_at(home);
}

static void reversing_the_count_leaves_home_where_it_is(void **state) {
    (void)state;
    rig_set(rig, "reverse=on");
    for (int i = 0; i < 2; i++) {
        double home = approach(i ? 3.3 : -3.3, 140, 1, 0.4);
        run_homing(160);
        assert_home_at(home);
    }
}

static void a_reversal_inside_the_mark_does_not_home(void **state) {
    (void)state;
    for (int i = 0; i < 2; i++) {
        double sign = i ? -1 : 1;
        encoder.motion = motion_sine(sign * 2.3, RATE / 200, 1);
        encoder.mark = sign * 4 + PEAK;
        encoder.mark_width = 1.5;
        rig_start(rig, (struct start_request){0});
        request(REQUEST_HOME, HOME);
        wait_until(200);
        assert_true(is_homing());
        assert_int_equal(rig_flags(rig, LOCKED), 0);

        encoder.motion.sine.amplitude = sign * 2.6; /* at 0 now; this turns just beyond the mark */
        wait_until(420);
        assert_false(is_homing());
        wait_until(540); /* a row may wait 10 ms for its frame */
        assert_home_at(encoder.mark);
    }
}

static void a_start_inside_the_mark_waits_for_a_whole_pass(void **state) {
    (void)state;
    encoder.motion = motion_ramp(0, 400, 0.005);
    encoder.mark = PEAK;
    encoder.mark_width = 1.5;
    encoder.mark_spacing = 3;
    encoder_add_event(&encoder, (struct event){EVENT_TRIGGER, 0.0025, 1e-4, 0, 0});
    run_homing(300);
    assert_home_at(3 + PEAK);
}

static void chatter_at_the_edges_changes_nothing(void **state) {
    (void)state;
    rig_set(rig, "lines=7");
    for (int i = 0; i < 2; i++) {
        double speed = i ? -0.03 : 0.03;
        double home = approach(speed, 200, 1, PEAK);
        encoder.mark_spacing = 7;
        encoder.event_count = 0;
        for (int k = 0; k < 12; k++) { /* three pulses on either side of each edge */
            double edge = (home / speed + (k & 1 ? 0.5 : -0.5) / fabs(speed)) / RATE;
            double from_edge = (int)(k / 2) - 2.7;
            bool outside = (from_edge < 0) != (k & 1);
            encoder_add_event(&encoder, (struct event){outside ? EVENT_FALSE_MARK : EVENT_NO_MARK,
                                                       edge + from_edge * 3e-5, 1e-5, 0,
                                                       7 / fabs(speed) / RATE});
        }
        run_homing(480);
        assert_home_at(home);
        assert_int_equal(rig_flags(rig, LOCKED), 0);
    }
}

static void a_mark_opposite_its_phase_is_refused_until_that_is_set(void **state) {
    (void)state;
    double home = approach(0.7, 140, 1, PEAK + 0.49);
    run_homing(160);
    assert_true(is_homing());
    assert_int_equal(rig_flags(rig, LOCKED), FLAG_MARK);
    rig_set(rig, "mark-phase=225deg");
    run_homing(160);
    assert_home_at(home + 0.5);
}

/* At 10 periods per sample and 1503 lines, marks come near samples 140, 291, 441 and 591. */
static double spin(double speed, enum event_kind kind, double sample, double length) {
    rig_set(rig, "lines=1503");
    encoder.mark_spacing = 1503;
    encoder.event_count = 0;
    encoder_add_event(&encoder, (struct event){kind, sample / RATE, length / RATE, 0, 0});
    return approach(speed, 140.4, 1, PEAK);
}

static void every_later_mark_checks_the_count(void **state) {
    (void)state;
    for (int i = 0; i < 2; i++) {
        double home = spin(i ? -10 : 10, EVENT_TRIGGER, 0, 0);
        run_homing(460);
        assert_home_at(home);
        assert_int_equal(rig_flags(rig, LOCKED), 0);

        encoder.mark_spacing += i ? -1 : 1; /* as if a period were lost in each revolution */
        run_homing(310);
        assert_int_equal(rig_last_row(rig)->row.flags, FLAG_MARK | SUBNYQ_LOST);
    }
    rig_set(rig, "mark-check=off");
    rig_run(rig, 310);
    assert_int_equal(rig_flags(rig, LOCKED), 0);
}

static void a_missing_mark_or_a_glitch_is_a_warning(void **state) {
    (void)state;
    for (int i = 0; i < 3; i++) {
        double home = i < 2 ? spin(i ? -10 : 10, EVENT_NO_MARK, 270, 40)
                            : spin(10, EVENT_FALSE_MARK, 250, 0.01);
        run_homing(470);
        assert_home_at(home);
        assert_int_equal(rig_flags(rig, LOCKED), FLAG_MARK);
    }
}

static void a_false_mark_loses_the_track_until_it_is_homed(void **state) {
    (void)state;
    double home = spin(10, EVENT_FALSE_MARK, 160, 0.1);
    rig_start(rig, (struct start_request){.count = 480});
    wait_until(170);
    assert_false(is_homing());
    assert_int_equal(rig->bench.client.info.flags, FLAG_MARK | SUBNYQ_LOST);
    wait_until(300);
    request(REQUEST_HOME, HOME);
    finish();
    assert_home_at(home + 2 * 1503);
}

static void a_preset_moves_the_marks_along(void **state) {
    (void)state;
    spin(10, EVENT_FALSE_MARK, 480, 0.1);
    rig_start(rig, (struct start_request){.count = 500});
    wait_until(150);
    request(REQUEST_PRESET, 0x1p47 - 300); /* the position wraps before the next mark */
    finish();
    for (size_t i = LOCKED; i < rig->row_count; i++) {
        assert_int_equal(rig->rows[i].row.flags,
                         rig->rows[i].sample > 480 ? FLAG_MARK | SUBNYQ_LOST : 0);
    }
}

/* Two presets fall into one frame's time, and the home comes with the last row. */
static void each_redefinition_flags_one_row_and_tells_its_distance(void **state) {
    (void)state;
    approach(0.7, 300, 1, PEAK);
    rig_start(rig, (struct start_request){.count = 302});
    request(REQUEST_PRESET, -5000);
    request(REQUEST_PRESET, 77);
    request(REQUEST_HOME, HOME);
    finish();
    int flagged = 0;
    for (size_t i = LOCKED; i < rig->row_count; i++) {
        const struct streamed_row *row = &rig->rows[i];
        double step = rig_error(rig, row) - rig_error(rig, row - 1);
        assert_true(fabs(step - (double)row->jump / SUBNYQ_STEPS_PER_PERIOD) < 0.01);
        assert_int_equal(row->flags, fabs(step) > 0.01 ? FLAG_PRESET : 0);
        flagged += row->flags != 0;
    }
    assert_int_equal(flagged, 3);
}

static void a_mark_on_an_unsure_track_does_not_home(void **state) {
    (void)state;
    approach(0.7, 140, 1, PEAK);
    encoder_add_event(&encoder, (struct event){EVENT_DROPOUT, 130 / RATE, 20 / RATE, 0, 0});
    run_homing(200);
    assert_true(is_homing());
}

#define ON_A_BOARD(test) cmocka_unit_test_setup_teardown(test, open_rig, close_rig)

int main(int count, char **arguments) {
    const struct CMUnitTest tests[] = {
        ON_A_BOARD(home_is_one_position_from_both_sides_at_any_speed),
        ON_A_BOARD(a_mark_may_be_active_low),
        ON_A_BOARD(reversing_the_count_leaves_home_where_it_is),
        ON_A_BOARD(a_reversal_inside_the_mark_does_not_home),
        ON_A_BOARD(a_start_inside_the_mark_waits_for_a_whole_pass),
        ON_A_BOARD(chatter_at_the_edges_changes_nothing),
        ON_A_BOARD(a_mark_opposite_its_phase_is_refused_until_that_is_set),
        ON_A_BOARD(every_later_mark_checks_the_count),
        ON_A_BOARD(a_missing_mark_or_a_glitch_is_a_warning),
        ON_A_BOARD(a_false_mark_loses_the_track_until_it_is_homed),
        ON_A_BOARD(a_preset_moves_the_marks_along),
        ON_A_BOARD(each_redefinition_flags_one_row_and_tells_its_distance),
        ON_A_BOARD(a_mark_on_an_unsure_track_does_not_home),
    };
    cmocka_set_test_filter(count > 1 ? arguments[1] : NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
