/* A/B at the pins: counting, spacing, rest, overspeed, and what becomes of jumps in the track. */
#include <math.h>

#include "sim/library.h"
#include "tests/cosim/counter.h"
#include "tests/riscv/faults.h"

static struct encoder encoder;
static struct counter counter;
static struct rig *rig;

/* Booting takes longer than most of these tests, so each board is booted once. The iCEBreaker has
 * the firmware that can be made to stall. */
static int open_board(const struct bench_config *config) {
    encoder = encoder_ideal(motion_ramp(0, 0, 1));
    encoder.mark_width = encoder.mark = 1;
    rig = rig_open(config, &encoder);
    counter_attach(&counter, rig);
    return 0;
}

static int open_icebreaker(void **state) {
    (void)state;
    char image[PATH_MAX];
    assert_true(library_path(image, "../../firmware/faulty.bin", &(struct error){0}));
    return open_board(&(struct bench_config){.adc = "ad7476a", .firmware = image});
}

static int open_ulx3s(void **state) {
    (void)state;
    return open_board(&(struct bench_config){.board = "ulx3s", .adc = "ad7476a"});
}

static void prepare(struct motion motion, const char *settings) {
    rig_renew(rig, motion);
    rig_set(rig, "rate=10kHz order=3 witness=off batch=auto calibrate=off lines=none pitch=none "
                 "abz=16 abz-spacing=250ns abz-hysteresis=2deg mark-polarity=high reverse=off");
    rig_set(rig, settings);
}

static void start(void) {
    assert_done(rig, bench_stop(&rig->bench, &rig->error));
    counter.count = 0;
    counter_clear(&counter);
    rig_start(rig, (struct start_request){0});
}

/* The flags of a sample that is taken now. Rows come too late to tell. */
static uint32_t present_flags(void) {
    assert_done(rig, client_get_info(&rig->bench.client, &rig->error));
    return rig->bench.client.info.flags;
}

static bool fault(void) {
    return wires_high(&rig->bench.board.wires, PIN_FAULT);
}

static void preset(int64_t position) {
    assert_done(rig, client_request(&rig->bench.client, REQUEST_PRESET, &position, sizeof position,
                                    &rig->error));
}

/* The edges come 10 ticks after the position that they stand for. */
static void edges_are_even_and_on_time(void **state) {
    const double speed = 125e3;
    (void)state;
    prepare(motion_ramp(0, speed, 0.008), "");
    double clock_hz = rig->bench.board.wires.clock_hz;
    start();
    rig_run_to(rig, 0.0085);
    counter_clear(&counter);
    rig_run_to(rig, 0.012);
    print_message("error %.4f period, gaps %d to %d\n", counter.worst_error, (int)counter.shortest,
                  (int)counter.longest);
    assert_true(counter.worst_error < 0.01 + 11 * speed / clock_hz);
    assert_in_range(counter.shortest, clock_hz / (16 * speed) - 2, NEVER);
    assert_in_range(counter.longest, 0, clock_hz / (16 * speed) + 3);
    assert_int_equal(counter.reversals + counter.faults + fault(), 0);
}

static void both_directions_count_at_any_batch(void **state) {
    (void)state;
    prepare(motion_sine(20, 50, 1), "abz=12.5");
    const char *batches[] = {"batch=1", "batch=2", "batch=4"};
    const double tolerance[] = {0.01, 0.01, 0.5};
    for (size_t i = 0; i < 3; i++) {
        rig_set(rig, batches[i]);
        start();
        rig_run_to(rig, 0.001);
        counter_clear(&counter);
        rig_run_to(rig, 0.022);
        print_message("%s: error %.4f period\n", batches[i], counter.worst_error);
        assert_true(counter.edges > 900 && counter.worst_error < tolerance[i]);
        assert_int_equal(counter.faults, 0);
        assert_done(rig, bench_stop(&rig->bench, &rig->error));
    }
}

static double settle_on_an_edge(const struct motion *motion, double time) {
    (void)motion;
    return fmin(fmax(time / 0.002, 0), 1) * (0.5 + 1.5 / 16);
}

static void noise_on_an_edge_makes_no_dither(void **state) {
    (void)state;
    prepare((struct motion){.position = settle_on_an_edge}, "order=2");
    encoder.noise = 0.0005;
    const char *cases[] = {"batch=1", "batch=16", "batch=1 abz-hysteresis=0"};
    for (size_t i = 0; i < 3; i++) {
        rig_set(rig, cases[i]);
        start();
        rig_run_to(rig, 0.008);
        counter_clear(&counter);
        rig_run_to(rig, 0.025);
        assert_true(i < 2 ? counter.edges <= 1 : counter.edges > 20);
    }
}

/* Field fault: an output that oscillates at its top rate. 1 us allows 62,500 periods a second. */
static void brief_overspeed_is_caught_up_exactly(void **state) {
    (void)state;
    prepare(motion_scurve(70, 8e4, 1.6e8, 0.001), "order=4 abz-spacing=1us");
    start();
    rig_run_to(rig, 0.006);
    print_message("%.1f periods behind at most\n", counter.worst_error);
    assert_true(counter.worst_error > 2);
    assert_int_equal(counter.shortest, 24);
    assert_int_equal(counter.count, 1120);
    assert_int_equal(counter.faults + fault(), 0);
}

static void lasting_overspeed_is_a_fault_until_caught_up(void **state) {
    (void)state;
    prepare(motion_scurve(-1000, 2e5, 4e8, 0.001), "rate=20kHz abz-spacing=1ns");
    bool slow_board = rig->bench.board.wires.clock_hz < 50e6;
    rig_set(rig, slow_board ? "abz=32" : "abz=100");
    start();
    rig_run_to(rig, 0.006);
    assert_true(fault() && counter.fault_time > 0.002 && counter.fault_time < 0.0027);
    rig_run_to(rig, 0.016);
    assert_int_equal(counter.shortest, 5);
    assert_int_equal(counter.count, slow_board ? -32000 : -100000);
    assert_true(counter.faults == 1 && !fault());
    assert_true(rig_flags(rig, 0) & FLAG_OVERSPEED);
    assert_int_equal(present_flags() & FLAG_OVERSPEED, 0);
}

/* The jerk is within what the trims follow, or they would raise a fault of their own. */
static void too_far_behind_it_stops_until_a_preset(void **state) {
    (void)state;
    prepare(motion_scurve(70000, 3e6, 5e8, 0.001), "rate=20kHz order=4 abz-spacing=1us");
    start();
    rig_run_to(rig, 0.02);
    int64_t count = counter.count;
    rig_run_to(rig, encoder.motion.duration);
    assert_true(count > 0 && counter.count == count && counter.reversals == 0);
    assert_true(counter.faults == 1 && fault());
    assert_int_equal(present_flags(), FLAG_OVERSPEED);
    preset(0);
    rig_run_to(rig, bench_time(&rig->bench) + 0.002);
    assert_true(counter.count == count && !fault());
}

/* A preset holds the edges up for less than 10 us. */
static void presets_and_other_settings_make_no_edge(void **state) {
    (void)state;
    prepare(motion_ramp(0, 5e4, 0.002), "abz=20000/2100");
    start();
    rig_run_to(rig, 0.003);
    counter_clear(&counter);
    const int64_t positions[] = {0, INT64_MAX - 70000, -12345678901, 1 << 30, 77};
    for (size_t i = 0; i < 5; i++) {
        preset(positions[i]);
    }
    rig_set(rig, "pitch=20um");
    rig_run_to(rig, bench_time(&rig->bench) + 0.001);
    assert_true(fabs(counter_error(&counter)) < 1 && counter.worst_error < 0.5);
    assert_int_equal(counter.reversals + counter.faults + fault(), 0);
}

static void a_flying_start_is_a_fault_until_the_distance_is_made_up(void **state) {
    (void)state;
    prepare(motion_ramp(-33e3, -33e3, 1), "order=auto witness=auto");
    start();
    rig_run_to(rig, 0.008);
    assert_true(rig->rows[0].row.flags & SUBNYQ_UNSURE);
    assert_true(!fault() && counter.worst_error < 0.1 && fabs(counter_error(&counter)) < 1);
    assert_int_equal(counter.reversals + counter.faults, 0);
}

static void stopping_and_unplugging_stop_the_edges(void **state) {
    (void)state;
    prepare(motion_ramp(0, 2e4, 0.005), "order=auto witness=auto");
    encoder_add_event(&encoder, (struct event){EVENT_UNPLUG, 0.008, INFINITY, 0, 0});
    start();
    rig_run_to(rig, 0.007);
    assert_false(fault());
    assert_done(rig, bench_stop(&rig->bench, &rig->error));
    counter_clear(&counter);
    rig_run_to(rig, bench_time(&rig->bench) + 0.001);
    assert_true(fault() && counter.edges == 0);

    start();
    rig_run_to(rig, 0.009);
    print_message("fault %.0f us after unplugging\n", 1e6 * (counter.fault_time - 0.008));
    assert_true(counter.faults == 1 && counter.fault_time > 0.008 && counter.fault_time < 0.0085);
    counter_clear(&counter);
    rig_run_to(rig, 0.02);
    assert_true(fault() && counter.edges == 0);
}

/* A jerk of 0.002 period per sample cubed for 90 samples, and then a steady speed. */
static double jerk(const struct motion *motion, double time) {
    (void)motion;
    double samples = fmax(time * 1e4, 0);
    return 0.002 * (pow(fmin(samples, 90), 3) / 6 + 90 * 90 / 2.0 * fmax(samples - 90, 0));
}

/* The jerk dates the last curve: it is 2.2 counts off after five samples, and 3.6 after six. */
static void updates_that_stop_are_a_fault_within_five_samples(void **state) {
    (void)state;
    prepare((struct motion){.position = jerk}, "abz=32");
    start();
    rig_run_to(rig, 0.001);
    counter_clear(&counter);
    struct burst_request stall = {BURST_ON_COMMAND, INJECT_STALL, 48000};
    client_request(&rig->bench.client, REQUEST_BURST_ARM, &stall, sizeof stall, &rig->error);
    rig_run_to(rig, 0.02);
    print_message("%.1f counts off at the fault\n", counter.fault_error);
    assert_true(counter.faults == 1 && counter.fault_time < 0.009);
    assert_true(fabs(counter.fault_error) < 3.2 && counter.longest > 48000 - 5 * 2400);
    assert_true(!fault() && fabs(counter_error(&counter)) < 3);
}

/* 0.3 period per sample squared for 12 samples, and twice that for the middle 6: too much for
 * order 2. */
static double push(const struct motion *motion, double time) {
    (void)motion;
    const double starts[] = {40, 43, 49, 52};
    double position = 0;
    for (int i = 0; i < 4; i++) {
        position += (i < 2 ? 0.15 : -0.15) * pow(fmax(time * 1e4 - starts[i], 0), 2);
    }
    return position;
}

static void a_repair_is_made_up_exactly(void **state) {
    (void)state;
    prepare((struct motion){.position = push}, "order=2 witness=1");
    start();
    rig_run_to(rig, 0.02);
    assert_int_equal(rig_flags(rig, 0) & (SUBNYQ_REPAIRED | SUBNYQ_LOST), SUBNYQ_REPAIRED);
    assert_true(!fault() && fabs(counter_error(&counter)) < 1);
}

/* Field fault: a rounded ratio that drifts. tests/firmware/test_abz_grid.c goes further. */
static void odd_ratios_do_not_drift(void **state) {
    (void)state;
    prepare(motion_scurve(1e6, 9e6, 6e8, 0.001), "order=4 abz=1000/4096");
    start();
    rig_run_to(rig, encoder.motion.duration);
    assert_int_equal(counter.count, 244141);
    prepare(motion_scurve(-105, 4e3, 1e7, 0.001), "abz=20000/21 abz-hysteresis=0");
    rig->bench.front_end.noise = 0;
    start();
    rig_run_to(rig, encoder.motion.duration + 0.001);
    assert_int_equal(counter.count, -100000);
}

/* Marks at 1.1 + 20 n: out to 50 and back, twice, with a preset on the way. */
static void z_is_one_count_of_each_revolution_from_both_sides(void **state) {
    (void)state;
    prepare(motion_sine(25, 30, 1), "lines=20 abz=10");
    encoder.mark = 1.1;
    encoder.mark_width = 1;
    encoder.mark_spacing = 20;
    start();
    rig_run_to(rig, 1.0 / 30);
    assert_int_equal(counter.pulses, 6);
    preset(123456789);
    rig_run_to(rig, 2.0 / 30);
    const int64_t expected[] = {11, 211, 411, 411, 211, 11, 11, 211, 411, 411, 211, 11};
    assert_int_equal(counter.pulses, 12);
    assert_memory_equal(counter.pulse_at, expected, sizeof expected);
}

static void z_of_a_scale_is_at_its_one_mark(void **state) {
    (void)state;
    prepare(motion_sine(-20, 50, 1), "abz=1000/7");
    encoder.mark = -17.6;
    encoder.mark_width = 0.6;
    start();
    rig_run_to(rig, 0.04);
    assert_int_equal(counter.pulses, 4);
    assert_true(fabs((double)counter.pulse_at[0] * 7 / 1000 - encoder.mark) < 0.51);
    assert_int_equal(counter.pulse_at[1], counter.pulse_at[0]);
    assert_int_equal(counter.pulse_at[2], counter.pulse_at[0]);
    assert_int_equal(counter.pulse_at[3], counter.pulse_at[0]);
}

/* Each mark is new on the way out, and all but the last are forgotten on the way back. */
static void z_comes_on_each_first_passage_in_the_count_of_the_mark(void **state) {
    (void)state;
    const struct {
        const char *settings;
        double ratio, width, sign;
    } cases[] = {{"abz=4", 4, 1.5, 1},
                 {"abz=4 mark-polarity=low", 4, 0.25, 1},
                 {"abz=12.5 reverse=on", 12.5, 1, -1},
                 {"abz=20000/21", 20000.0 / 21, 0.25, 1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        prepare(motion_sine(9, 50, 1), cases[i].settings);
        encoder.phase = 0.07 + 0.23 * (double)i;
        encoder.mark = 2.125 - encoder.phase;
        encoder.mark_width = cases[i].width;
        encoder.mark_spacing = 5;
        encoder.mark_is_low = i == 1;
        start();
        rig_run_to(rig, 0.0098);
        preset(123456789);
        rig_run_to(rig, 0.02);
        assert_int_equal(counter.pulses, 8);
        for (int k = 0; k < 8; k++) {
            double mark = encoder.mark + 5 * (k < 4 ? k : 7 - k);
            double off = (double)counter.pulse_at[k] - cases[i].sign * mark * cases[i].ratio;
            assert_true(fabs(off) < 0.5 + 0.002 * cases[i].ratio);
            assert_int_equal(counter.pulse_at[k], counter.pulse_at[7 - k]);
        }
    }
}

/* As with an open input, or the wrong polarity on a single mark. */
static void a_mark_input_that_stays_active_makes_no_z(void **state) {
    (void)state;
    prepare(motion_ramp(2000, 2000, 1), "");
    encoder.mark_width = 1000;
    start();
    rig_run_to(rig, 0.005);
    assert_true(counter.edges > 100 && counter.pulses == 0);
}

int main(int count, char **arguments) {
    const struct CMUnitTest icebreaker[] = {
        cmocka_unit_test(edges_are_even_and_on_time),
        cmocka_unit_test(both_directions_count_at_any_batch),
        cmocka_unit_test(noise_on_an_edge_makes_no_dither),
        cmocka_unit_test(brief_overspeed_is_caught_up_exactly),
        cmocka_unit_test(lasting_overspeed_is_a_fault_until_caught_up),
        cmocka_unit_test(too_far_behind_it_stops_until_a_preset),
        cmocka_unit_test(presets_and_other_settings_make_no_edge),
        cmocka_unit_test(a_flying_start_is_a_fault_until_the_distance_is_made_up),
        cmocka_unit_test(stopping_and_unplugging_stop_the_edges),
        cmocka_unit_test(updates_that_stop_are_a_fault_within_five_samples),
        cmocka_unit_test(a_repair_is_made_up_exactly),
        cmocka_unit_test(z_is_one_count_of_each_revolution_from_both_sides),
        cmocka_unit_test(z_of_a_scale_is_at_its_one_mark),
        cmocka_unit_test(z_comes_on_each_first_passage_in_the_count_of_the_mark),
        cmocka_unit_test(a_mark_input_that_stays_active_makes_no_z),
        cmocka_unit_test(odd_ratios_do_not_drift),
    };
    const struct CMUnitTest ulx3s[] = {
        cmocka_unit_test(edges_are_even_and_on_time),
        cmocka_unit_test(lasting_overspeed_is_a_fault_until_caught_up),
    };
    cmocka_set_test_filter(count > 1 ? arguments[1] : NULL);
    return cmocka_run_group_tests(icebreaker, open_icebreaker, rig_teardown) +
           cmocka_run_group_tests(ulx3s, open_ulx3s, rig_teardown);
}
