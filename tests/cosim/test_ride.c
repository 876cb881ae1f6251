/* Impacts, dirt and interference at the pins, and the bound on what any input may cost. */
#include <math.h>
#include <stdlib.h>

#include "tests/cosim/dirt.h"
#include "tests/cosim/top_rate.h"

static const double RUN_S = 0.012, EVENT_S = 0.003;

static struct encoder encoder;
static struct rig *rig;
static unsigned overflows;

static void open_rig(const char *board, const char *adc) {
    encoder = encoder_ideal(motion_ramp(0, 0, 1));
    rig = rig_open(&(struct bench_config){.board = board, .adc = adc}, &encoder);
}

static double rate_in_effect(void) {
    return (double)rig->bench.client.info.clock_hz / rig->bench.client.info.period_ticks;
}

static void assert_counted(double time) {
    rig_run(rig, (uint64_t)(time * rate_in_effect()));
    if (rig_flags(rig, 0) & (SUBNYQ_LOST | FLAG_GAP)) {
        fail_msg("flags %#x at %g S/s, with events every %g s", rig_flags(rig, 0), rate_in_effect(),
                 encoder.events[0].every);
    }
    assert_true(rig_worst_error(rig) < 0.45);
    if (fabs(rig_error(rig, rig_last_row(rig))) > 0.45) {
        fail_msg("%g periods off after events of %g s", rig_error(rig, rig_last_row(rig)),
                 encoder.events[0].length);
    }
    size_t trusted = 0;
    for (size_t i = 0; i < rig->row_count; i++) {
        trusted += !(rig->rows[i].row.flags & SUBNYQ_UNSURE);
    }
    assert_true(trusted > rig->row_count / 4);
}

/* 1 m/s at a pitch of 20 um, gaining 1 g. */
static void ride(struct event event) {
    encoder = encoder_ideal(motion_ramp(5e4, 5e4 + 5e5 * RUN_S, RUN_S));
    encoder.noise = 0.002;
    encoder_add_event(&encoder, event);
    assert_counted(RUN_S);
}

static void dirt_and_interference_cost_no_count(void **state) {
    open_rig(NULL, "ad7476a");
    rig_set(rig, *state);
    ride((struct event){EVENT_DROPOUT, EVENT_S, 50e-6, 0, 0});
    ride((struct event){EVENT_DROPOUT, EVENT_S, 300e-6, 0, 5e-3});
    ride((struct event){EVENT_SPIKE, EVENT_S, 4e-6, 0.22, 1.013e-3});
    ride((struct event){EVENT_SPIKE, EVENT_S, 4e-6, 0.5, 1.013e-3});
    ride((struct event){EVENT_SPIKE, EVENT_S, 1e-6, 0.3, 49.7e-6});
    ride((struct event){EVENT_SPIKE, EVENT_S, 1e-6, -0.4, rate_in_effect() > 5e4 ? 50e-6 : 500e-6});
    rig_set(rig, "max-acceleration=6e5periods/s2");
    ride((struct event){EVENT_DROPOUT, EVENT_S, 1e-3, 0, 0});
    rig_close(rig);
}

/* A spike comes after the dropout, on its end, within it, on its start and before it. */
static void the_top_rate_rides_through_dirt(void **state) {
    static const double leads_us[] = {170, 130, 103, 101, 99, 97, 40, 1, -2, -5, -8, -70};
    open_rig(NULL, "ad7476a");
    rig_set(rig, *state);
    assert_true(rig_set_top_rate(rig) >= (rig->settings.value[SETTING_ABZ] ? 250e3 : 300e3));
    for (size_t i = 0; i < sizeof leads_us / sizeof *leads_us; i++) {
        const double spike = 2e-3 + 17e-6 * (double)i;
        encoder = encoder_ideal(motion_ramp(5e4, 5e4 + 5e5 * RUN_S, RUN_S));
        encoder.noise = 0.002;
        add_dirt(&encoder, spike, spike + DIRT_SPIKES_APART_S - 1e-6 * leads_us[i]);
        assert_counted(0.007);
    }
    rig_close(rig);
}

/* From 128,000 periods a second through a rebound in 0.12 ms, ringing at 9 kHz. */
static double end_stop(const struct motion *motion, double time) {
    (void)motion;
    const double length = 120e-6;
    const double complex pole = -1e3 + 2 * M_PI * 9e3 * I;
    double late = fmax(time - EVENT_S, 0);
    double part = fmin(late / length, 1);
    double braked = length * pow(part, 3) * (1 - part / 2) + fmax(late - length, 0);
    return 128e3 * (time - 1.3 * braked) + 3e4 * cimag((cexp(pole * late) - 1) / pole);
}

static void the_defaults_follow_an_end_stop_and_a_vibration(void **state) {
    (void)state;
    open_rig(NULL, "ad7476a");
    rig_set(rig, "order=auto");
    encoder = encoder_ideal((struct motion){.position = end_stop});
    encoder.noise = 0.002;
    assert_counted(RUN_S);
    assert_int_equal(rig_flags(rig, 10) & FLAGS_UNTRUSTED, 0);
    assert_int_equal(rig->bench.client.lost_rows, 0);

    double *knots = calloc(4800, sizeof *knots); /* grows to 76 % of order 2's limit, at 31 kHz */
    for (int i = 400; knots && i < 4800; i++) {
        knots[i] = 0.139 * fmin((i - 400) / 800.0, 1) * sin(2 * M_PI * 31e3 * i / 4e5);
    }
    assert_true(motion_spline(&encoder.motion, knots, 4800, 1 / 4e5));
    assert_counted(RUN_S);
    motion_free(&encoder.motion);
    rig_close(rig);
}

/* Pure noise, a signal that is nearly noise, endless spikes, and endless dropouts. */
static void count_overflows(void) {
    const double period = 1 / rate_in_effect();
    for (int input = 0; input < 5; input++) {
        encoder = encoder_ideal(motion_ramp(0, 0, 1));
        encoder.amplitude = 0.3;
        encoder.noise = input == 0 ? 1.5 : input == 1 ? 0.3 : 0.002;
        const struct event events[] = {{EVENT_SPIKE, 600 * period, period / 9, 0.4, 3 * period},
                                       {EVENT_SPIKE, 600 * period, 1.1 * period, 0.3, 6.7 * period},
                                       {EVENT_DROPOUT, 600 * period, 5 * period, 0, 33 * period}};
        if (input >= 2) {
            encoder_add_event(&encoder, events[input - 2]);
        }
        rig_run(rig, 4000);
        if (rig_flags(rig, 0) & (FLAG_GAP | FLAG_RESTARTED)) {
            print_error("input %d overflows the FIFO at %.0f S/s\n", input, rate_in_effect());
            overflows++;
        }
    }
}

static void no_input_overflows_the_fifo(void **state) {
    const char *board = *state;
    static const char *const modes[] = {"witness=auto",        "witness=1", "witness=auto abz=4",
                                        "abz=off witness=off", "order=3",   "order=8"};
    overflows = 0;
    open_rig(board, board[0] == 'i' ? "ad7476a" : "ad7380");
    rig_set(rig, "order=auto");
    count_overflows();
    if (board[0] == 'i') { /* the other has cycles to spare */
        rig_set(rig, "row-rate=all");
        rig->mode = STREAM_PHASE_ROWS;
        count_overflows();
        rig_set(rig, "row-rate=auto");
        rig->mode = STREAM_RAW_ROWS;
    }
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        rig_set(rig, "rate=10kHz");
        rig_set(rig, modes[i]);
        rig_set_top_rate(rig);
        count_overflows();
    }
    assert_done(rig, client_get_info(&rig->bench.client, &rig->error));
    print_message("the stack held %u bytes at most\n", rig->bench.client.info.stack_bytes);
    rig_close(rig);
    assert_int_equal(overflows, 0);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(dirt_and_interference_cost_no_count, "rate=10kHz"),
        cmocka_unit_test_prestate(dirt_and_interference_cost_no_count, "order=auto"),
        cmocka_unit_test_prestate(dirt_and_interference_cost_no_count, "rate=200kHz"),
        cmocka_unit_test_prestate(the_top_rate_rides_through_dirt, "abz=off"),
        cmocka_unit_test_prestate(the_top_rate_rides_through_dirt, "abz=4"),
        cmocka_unit_test(the_defaults_follow_an_end_stop_and_a_vibration),
        cmocka_unit_test_prestate(no_input_overflows_the_fifo, "icebreaker"),
        cmocka_unit_test_prestate(no_input_overflows_the_fifo, "ulx3s"),
    };
    cmocka_set_test_filter(argc > 1 ? argv[1] : NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
