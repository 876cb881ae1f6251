/* The fault delay at the pins: what it rides through, and what it must still show. */
#include <math.h>
#include <stdio.h>

#include "tests/cosim/counter.h"
#include "tests/cosim/master.h"

static const double DELAY_S = 5e-3;
static const double SPEED = 5e4; /* periods a second: 1 m/s at a pitch of 20 um */
static const double EVENT_S = 8e-3;
static const double DECISION_S =
    250e-6; /* that the iCEBreaker's tracker takes over a disturbance */
/* In counts: half for rounding, a third each for A/B's lag and a line's steps of time, and noise.
 */
static const double COUNT_TOLERANCE = 1.3;

static struct encoder encoder;
static struct counter counter;
static struct master master;
static struct rig *rig;

struct setup {
    const char *settings;
    double period, batch_s;
    double dropout_s; /* one that the tracker bridges at this rate */
};

static int open_board(const struct bench_config *config) {
    encoder = encoder_ideal(motion_ramp(0, 0, 1));
    rig = rig_open(config, &encoder);
    counter_attach(&counter, rig);
    return 0;
}

static int open_icebreaker(void **state) {
    (void)state;
    return open_board(&(struct bench_config){.adc = "ad7476a"});
}

static int open_ulx3s(void **state) {
    (void)state;
    return open_board(&(struct bench_config){.board = "ulx3s", .adc = "ad7476a"});
}

static int close_board(void **state) {
    (void)state;
    rig_close(rig);
    return 0;
}

static bool fault(void) {
    return wires_high(&rig->bench.board.wires, PIN_FAULT);
}

static void run_to(double time) {
    assert_done(rig, bench_wait(&rig->bench, time - bench_time(&rig->bench), &rig->error));
}

static void start(struct motion motion, const char *settings, const char *more) {
    assert_done(rig, bench_stop(&rig->bench, &rig->error));
    encoder = encoder_ideal(motion);
    encoder.noise = 0.001;
    char all[200];
    snprintf(all, sizeof all,
             "auto-rate=on order=auto witness=auto batch=auto abz=off serial=off fault-delay=%g",
             DELAY_S);
    rig_set(rig, all);
    rig_set(rig, settings);
    rig_set(rig, more);
    master = master_for(rig, 2e6);
    counter.count = 0;
    rig_start(rig, (struct start_request){0});
}

static void cruise(const struct setup *setup, const char *more) {
    start(motion_ramp(SPEED, SPEED, 1), setup->settings, more);
    run_to(EVENT_S - 5e-4);
    assert_false(fault());
    counter_clear(&counter);
}

/* Polls the serial port, if it is on, and returns the number of error bits. */
static unsigned poll_to(double time) {
    unsigned errors = 0;
    while (rig->settings.value[SETTING_SERIAL] && bench_time(&rig->bench) < time) {
        struct reading reading = master_read(&master);
        assert_true(reading.intact);
        errors += reading.error;
        master_wait(&master, 21e-6);
    }
    run_to(time);
    return errors;
}

/* `periods` is how far A/B may be off meanwhile. */
static void ride(struct event event, double periods) {
    counter_clear(&counter);
    encoder.event_count = 0;
    encoder_add_event(&encoder, event);
    assert_int_equal(poll_to(event.start + 3e-3), 0);
    assert_int_equal(counter.faults, 0);
    if (rig->settings.value[SETTING_ABZ]) {
        assert_true(fabs(counter_error(&counter)) < COUNT_TOLERANCE);
        if (counter.worst_error > periods) {
            fail_msg("A/B was %.2f periods off, at an event of %g", counter.worst_error,
                     event.size);
        }
    }
}

/* Each lasts one conversion, and they fall at different places in a batch. */
static void spikes_raise_no_fault(void **state) {
    const struct setup *setup = *state;
    const double sizes[] = {0.05, -0.15, 0.24, 0.3, -0.37, 0.45, 0.5};
    cruise(setup, "");
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        double at = EVENT_S + 4e-3 * (double)i + setup->period * (double)(3 * i % 8);
        /* Near a quarter of a period the tracker may take it for motion, for a sample or two. */
        double periods = fabs(fabs(sizes[i]) - 0.25) < 0.03 ? 3 : 3 * fabs(sizes[i]);
        ride((struct event){EVENT_SPIKE, at - 1e-6, 2e-6, sizes[i], 0}, periods);
    }
    run_to(bench_time(&rig->bench) + 0.011);
    assert_int_equal(counter.faults, 0);
    assert_int_equal(rig_flags(rig, 0) & (SUBNYQ_BRIDGED | SUBNYQ_LOST), SUBNYQ_BRIDGED);
}

/* A/B that stood still would be whole periods behind. */
static void a_dropout_is_coasted_through_and_shows_in_the_rows(void **state) {
    const struct setup *setup = *state;
    cruise(setup, "");
    run_to(0.012);
    size_t first_row = rig->row_count;
    assert_true(first_row > 0 && !(rig_last_row(rig)->row.flags & FLAGS_UNTRUSTED));
    ride((struct event){EVENT_DROPOUT, 0.013, setup->dropout_s, 0, 0}, 0.2);
    ride((struct event){EVENT_DROPOUT, 0.01713, setup->dropout_s, 0, 0}, 0.2);
    run_to(0.06); /* a busy board is slow to send its rows */
    assert_int_equal(counter.faults, 0);
    assert_int_equal(rig_flags(rig, first_row) & FLAGS_UNTRUSTED, SUBNYQ_UNSURE);
}

static void expect_fault_between(double earliest, double latest) {
    assert_int_equal(counter.faults, 1);
    print_message("fault %.0f us after the event\n", 1e6 * (counter.fault_time - EVENT_S));
    assert_true(counter.fault_time >= earliest && counter.fault_time <= latest);
}

static void without_a_delay_a_dropout_is_a_fault(void **state) {
    const struct setup *setup = *state;
    cruise(setup, "fault-delay=0");
    encoder_add_event(&encoder, (struct event){EVENT_DROPOUT, EVENT_S, setup->dropout_s, 0, 0});
    unsigned errors = poll_to(EVENT_S + 4e-3);
    assert_true(counter.faults > 0 &&
                counter.fault_time < EVENT_S + 2 * setup->batch_s + DECISION_S);
    assert_true(errors > 0 || !rig->settings.value[SETTING_SERIAL]);
    assert_false(fault());
}

static void a_doubt_that_outlasts_the_delay_is_a_fault(void **state) {
    const struct setup *setup = *state;
    cruise(setup, "fault-delay=200us");
    encoder_add_event(&encoder, (struct event){EVENT_DROPOUT, EVENT_S, setup->dropout_s, 0, 0});
    unsigned errors = poll_to(EVENT_S + 4e-3);
    expect_fault_between(EVENT_S + 200e-6, EVENT_S + 200e-6 + 3 * setup->batch_s);
    assert_true(errors > 0 || !rig->settings.value[SETTING_SERIAL]);
    assert_false(fault());
    assert_true(!rig->settings.value[SETTING_ABZ] ||
                fabs(counter_error(&counter)) < COUNT_TOLERANCE);
}

static void lost_and_a_stop_show_at_once(void **state) {
    const struct setup *setup = *state;
    cruise(setup, "fault-delay=1s");
    assert_done(rig, bench_stop(&rig->bench, &rig->error));
    assert_true(fault());

    cruise(setup, "fault-delay=1s");
    encoder_add_event(&encoder, (struct event){EVENT_UNPLUG, EVENT_S, INFINITY, 0, 0});
    run_to(EVENT_S + 0.016);
    size_t row = 0;
    while (row < rig->row_count && !(rig->rows[row].row.flags & SUBNYQ_LOST)) {
        row++;
    }
    assert_true(row < rig->row_count);
    double lost_at = (double)rig->rows[row].sample * setup->period;
    expect_fault_between(EVENT_S, lost_at + 2 * setup->batch_s + DECISION_S);
}

/* 16 witnesses cannot have come yet. */
static void a_start_shows_at_once(void **state) {
    const struct setup *setup = *state;
    start(motion_ramp(SPEED, SPEED, 1), setup->settings, "fault-delay=1s witness=2");
    assert_true(bench_time(&rig->bench) < 28 * setup->period);
    counter_clear(&counter);
    run_to(28 * setup->period);
    assert_true(fault() && counter.faults == 0);
    run_to(EVENT_S);
    assert_false(fault());
}

static double push(const struct motion *motion, double time) {
    (void)motion;
    return 0.03 / 2 * pow(fmax(time - EVENT_S, 0) * 2e4, 2);
}

/* 0.03 period per sample squared is nothing to the tracker, and too much for a line of 16 samples.
 */
static void a_curve_that_keeps_missing_is_a_fault_after_the_delay(void **state) {
    (void)state;
    start((struct motion){.position = push}, "rate=20kHz batch=16 abz=1", "");
    run_to(EVENT_S);
    counter_clear(&counter);
    run_to(EVENT_S + 0.015);
    assert_int_equal(rig_flags(rig, 100) & FLAGS_UNTRUSTED, 0);
    assert_true(counter.faults > 0);
    assert_true(counter.fault_time > EVENT_S + DELAY_S);
    assert_true(counter.fault_time < EVENT_S + DELAY_S + 4 * 16 / 2e4);
}

#define WITH(test, setup)                                                                          \
    { #test ", " #setup, test, NULL, NULL, &(setup) }

int main(int count, char **arguments) {
    static struct setup slow_pin = {"rate=10kHz", 1e-4, 1e-4, 300e-6};
    static struct setup slow_abz = {"rate=10kHz abz=16", 1e-4, 1e-4, 300e-6};
    static struct setup slow_serial = {"rate=10kHz serial=biss", 1e-4, 1e-4, 300e-6};
    static struct setup medium_abz = {"rate=50kHz abz=16", 2e-5, 2e-4, 300e-6};
    static struct setup default_pin = {"", 1e-5, 2e-4, 300e-6};
    static struct setup default_abz = {"abz=16", 1e-5, 2e-4, 300e-6};
    static struct setup default_both = {"abz=16 serial=biss", 1e-5, 1e-4, 300e-6};
    const struct CMUnitTest icebreaker[] = {
        WITH(spikes_raise_no_fault, slow_pin),
        WITH(spikes_raise_no_fault, slow_abz),
        WITH(spikes_raise_no_fault, default_pin),
        WITH(spikes_raise_no_fault, medium_abz),
        WITH(spikes_raise_no_fault, default_abz),
        WITH(a_dropout_is_coasted_through_and_shows_in_the_rows, slow_pin),
        WITH(a_dropout_is_coasted_through_and_shows_in_the_rows, slow_abz),
        WITH(a_dropout_is_coasted_through_and_shows_in_the_rows, default_pin),
        WITH(a_dropout_is_coasted_through_and_shows_in_the_rows, default_abz),
        WITH(without_a_delay_a_dropout_is_a_fault, slow_pin),
        WITH(without_a_delay_a_dropout_is_a_fault, default_abz),
        WITH(a_doubt_that_outlasts_the_delay_is_a_fault, slow_pin),
        WITH(a_doubt_that_outlasts_the_delay_is_a_fault, slow_abz),
        WITH(lost_and_a_stop_show_at_once, slow_pin),
        WITH(lost_and_a_stop_show_at_once, default_abz),
        WITH(a_start_shows_at_once, slow_pin),
        cmocka_unit_test(a_curve_that_keeps_missing_is_a_fault_after_the_delay),
    };
    const struct CMUnitTest ulx3s[] = {
        WITH(spikes_raise_no_fault, default_both),
        WITH(a_dropout_is_coasted_through_and_shows_in_the_rows, default_both),
        WITH(a_doubt_that_outlasts_the_delay_is_a_fault, slow_serial),
    };
    cmocka_set_test_filter(count > 1 ? arguments[1] : NULL);
    return cmocka_run_group_tests(icebreaker, open_icebreaker, close_board) +
           cmocka_run_group_tests(ulx3s, open_ulx3s, close_board);
}
