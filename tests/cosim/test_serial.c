/* BiSS-C and SSI at the pins, against a controller's master. */
#include <math.h>
#include <stdio.h>

#include "sim/inputs/noise.h"
#include "tests/cosim/counter.h"
#include "tests/cosim/master.h"

#define PERIOD ((int64_t)SUBNYQ_STEPS_PER_PERIOD)
static const double PAUSE_S = 21e-6; /* outlasts the default timeout */

static struct encoder encoder;
static struct master master;
static struct rig *rig;

static void set(const char *settings) {
    rig_set(rig, settings);
    master = master_for(rig, rig->bench.board.wires.clock_hz > 50e6 ? 10e6 : 2e6);
}

/* Booting takes longer than most of these tests, so each board is booted once. It is polled at
 * first, as a controller would. Field fault: a dead encoder that looks connected. */
static int open_board(const struct bench_config *config) {
    encoder = encoder_ideal(motion_ramp(0, 0, 1));
    rig = rig_power_up(config, &encoder);
    for (int i = 0; i < 50; i++) {
        master = (struct master){rig, 2e6, .ssi = i % 2, .bits = 32, .status_bits = 2};
        struct reading reading = master_read(&master);
        assert_true(!reading.intact && (reading.error || !master.ssi));
        assert_true(wires_high(&rig->bench.board.wires, PIN_FAULT));
    }
    assert_done(rig, bench_boot(&rig->bench, &rig->error));
    return 0;
}

static int open_icebreaker(void **state) {
    (void)state;
    return open_board(&(struct bench_config){.variant = "serial", .power_up_seed = 5});
}

static int open_ulx3s(void **state) {
    (void)state;
    return open_board(&(struct bench_config){.board = "ulx3s", .power_up_seed = 6});
}

static void prepare(struct motion motion, const char *settings) {
    rig_renew(rig, motion);
    set("rate=10kHz order=3 witness=off batch=auto calibrate=off serial=biss serial-bits=32 "
        "serial-fraction=12 serial-timeout=20us ssi-code=binary ssi-status=error");
    set(settings);
}

static void wait_until(double time) {
    master_wait(&master, time - bench_time(&rig->bench));
}

static void start_at(int64_t position) {
    rig_start(rig, (struct start_request){.first_position = position});
    wait_until(0.001);
}

static struct reading read_intact(void) {
    struct reading reading = master_read(&master);
    assert_true(reading.intact);
    master_wait(&master, PAUSE_S);
    return reading;
}

/* In periods, modulo the word's range, from the middle of the range that the word stands for. */
static double error_of(const struct reading *reading) {
    int fraction = (int)rig->settings.value[SETTING_SERIAL_FRACTION];
    uint64_t start = (uint64_t)(rig->start.first_position >> (16 - fraction));
    uint64_t word = (reading->word - start) & ((UINT64_C(1) << master.bits) - 1);
    return remainder(ldexp((double)word + 0.5, -fraction) - true_position(rig, reading->time),
                     ldexp(1, (int)master.bits - fraction));
}

/* Polls at random instants, and returns the worst error. */
static double poll_until(double time) {
    double worst = 0;
    while (bench_time(&rig->bench) < time) {
        master_wait(&master, ldexp((double)noise_bits(1, rig->bench.board.wires.tick), -64) * 2e-5);
        struct reading reading = read_intact();
        if (reading.error) {
            fail_msg("the error bit is set at %g s", reading.time);
        }
        worst = fmax(worst, fabs(error_of(&reading)));
    }
    return worst;
}

/* 0.2 period per sample squared for 10 ms, then 20 periods per sample. */
static void positions_are_those_of_the_latch_edge(void **state) {
    (void)state;
    prepare(motion_ramp(0, 2e5, 0.01), "order=auto witness=auto calibrate=auto");
    const char *protocols[] = {"serial=biss", "serial=ssi ssi-code=gray"};
    for (size_t i = 0; i < 2; i++) {
        set(protocols[i]);
        start_at(0);
        wait_until(0.004);
        double accelerating = poll_until(0.0099);
        wait_until(
            0.0116); /* the acceleration ends at once, and the tracker takes 15 samples to settle */
        double steady = poll_until(0.022);
        print_message("%s: %.4f period accelerating, %.4f steady\n", protocols[i], accelerating,
                      steady);
        assert_true(accelerating < 0.02 && steady < 0.02);
    }
}

/* At 100 kS/s a curve serves many samples. Untrimmed, it would be off by 0.3 period here. */
static void each_sample_trims_the_curve(void **state) {
    (void)state;
    prepare(motion_ramp(0, 5e4, 0.01), "order=auto witness=auto rate=100kHz batch=16");
    start_at(-100 * PERIOD);
    wait_until(0.003); /* until then, the start's backlog makes the batches longer */
    double worst = poll_until(0.009);
    print_message("%.4f period\n", worst);
    const double acceleration = 5e-4, slope_age = 36, sample_age = 1.3, rest = 0.005;
    assert_true(worst < acceleration * slope_age * sample_age + rest);
}

/* The swing's acceleration rises to 0.09 period per sample squared, which a line cannot follow. */
static double growing_swing(const struct motion *motion, double time) {
    (void)motion;
    return 10 * pow(fmax(time, 0) / 0.01, 2) * sin(2 * M_PI * 1000 * time);
}

static void a_curve_that_misses_its_samples_is_an_error(void **state) {
    (void)state;
    prepare((struct motion){.position = growing_swing}, "rate=100kHz serial-timeout=2us");
    for (int batch = 0; batch < 2; batch++) {
        set(batch ? "batch=32 witness=1" : "batch=16");
        start_at(0);
        wait_until(0.002);
        unsigned errors = 0;
        while (bench_time(&rig->bench) < 0.015) {
            master_wait(&master, 3e-6);
            struct reading reading = master_read(&master);
            assert_true(reading.intact && (reading.error || fabs(error_of(&reading)) < 0.5));
            assert_false(reading.error && reading.time < 0.0025);
            errors += reading.error;
        }
        assert_in_range(errors, 50, 500);
        assert_int_equal(rig_flags(rig, 3), 0);
    }
}

static void expect_frame(uint64_t word, bool error, bool warning, unsigned crc) {
    master_wait(&master, 0.001);
    struct reading reading = read_intact();
    assert_int_equal(reading.word, word);
    assert_int_equal(reading.error, error);
    assert_int_equal(reading.warning, warning);
    assert_int_equal(reading.crc, crc);
}

static void the_six_test_vectors_match(void **state) {
    (void)state;
    prepare(motion_ramp(0, 0, 1), "serial-fraction=16");
    rig->bench.front_end.noise = 0;
    start_at(0);
    expect_frame(0, false, false, 0x3A);
    start_at(-1);
    expect_frame(0xFFFFFFFF, false, false, 0x1A);
    start_at(0x12345678);
    expect_frame(0x12345678, false, false, 0x05);
    set("rate=9kHz"); /* makes a gap */
    expect_frame(0x12345678, true, false, 0x03);
    encoder.amplitude = 1.01;
    start_at(0x12345678);
    expect_frame(0x12345678, false, true, 0x06);
    encoder.amplitude = 0.75;
    set("serial-bits=48");
    start_at(0x123456789ABC);
    expect_frame(0x123456789ABC, false, false, 0x00);
}

/* Field faults: a read torn across a carry, and an angle filtered across its wrap. Frames are a
 * tick more than a sample apart. At speed, a mix of two updates would be wrong by periods. */
static void no_read_is_torn_at_any_clock_offset(void **state) {
    (void)state;
    prepare(motion_sine(-0.02, 300, 1), "rate=20kHz serial-bits=48 serial-fraction=16 "
                                        "serial-timeout=2us");
    for (int moving = 0; moving < 2; moving++) {
        start_at((INT64_C(1) << 32) + PERIOD / 50);
        wait_until(0.002);
        unsigned below = 0;
        for (uint64_t frame = 0, first = rig->bench.board.wires.tick; frame < 1200; frame++) {
            assert_done(rig, board_run(&rig->bench.board, first + 1201 * frame, &rig->error));
            struct reading reading = master_read(&master);
            assert_true(reading.intact && !reading.error && fabs(error_of(&reading)) < 0.01);
            below += reading.word >> 32 == 0;
        }
        assert_true(moving || (below > 400 && below < 800));
        encoder.motion = motion_ramp(0, 6e4, 0.06);
    }
}

/* Field faults: short words and Gray code; and the wrap again, with velocity smoothed in batches.
 */
static void words_wrap_at_their_length(void **state) {
    (void)state;
    prepare(motion_sine(-0.2, 70, 1), "serial-fraction=8");
    const char *kinds[] = {"serial=biss batch=1", "serial=ssi ssi-code=binary ssi-status=none",
                           "serial=ssi ssi-code=gray ssi-status=both batch=3 rate=20kHz"};
    const unsigned lengths[] = {13, 25, 32};
    for (size_t i = 0; i < 9; i++) {
        char settings[100];
        snprintf(settings, sizeof settings, "%s serial-bits=%u", kinds[i / 3], lengths[i % 3]);
        set(settings);
        start_at((i % 2 ? INT64_C(256) << lengths[i % 3] : 0) + 51 * INT64_C(256));
        assert_true(poll_until(0.012) < 0.01);
    }
}

static double creep(const struct motion *motion, double time) {
    (void)motion;
    return fmax(time, 0) / 0.002 / 1024;
}

/* Field fault: small steps that vanish in a large total. */
static void every_step_shows_far_from_zero(void **state) {
    (void)state;
    prepare((struct motion){.position = creep}, "serial-fraction=10 serial-bits=42");
    rig->bench.front_end.noise = 0;
    for (int power = 24; power <= 40; power += 16) {
        start_at(PERIOD << power);
        for (uint64_t step = 0; step < 6; step++) {
            wait_until(0.002 * (double)step + 0.0011);
            assert_int_equal(read_intact().word, (power < 32 ? UINT64_C(1024) << power : 0) + step);
        }
    }
}

/* Field fault: an unplugged encoder that looks connected. */
static void no_good_frame_comes_without_a_position(void **state) {
    prepare(motion_ramp(33e3, 33e3, 1), *state);
    set("order=auto witness=auto");
    encoder_add_event(&encoder, (struct event){EVENT_UNPLUG, 0.006, INFINITY, 0, 0});
    master_wait(&master, PAUSE_S);
    assert_true(read_intact().error);
    rig_start(rig, (struct start_request){0});
    while (bench_time(&rig->bench) < 0.005) { /* through a start at speed */
        struct reading reading = read_intact();
        assert_true(reading.error || fabs(error_of(&reading)) < 0.01);
    }
    assert_false(read_intact().error);
    wait_until(0.0065);
    while (bench_time(&rig->bench) < 0.012) {
        assert_true(read_intact().error && wires_high(&rig->bench.board.wires, PIN_FAULT));
    }
}

static void expect_clean_after_timeout(void) {
    master_wait(&master, PAUSE_S);
    struct reading reading = read_intact();
    assert_true(!reading.error && fabs(error_of(&reading)) < 0.01);
}

static void a_broken_frame_spoils_no_other(void **state) {
    prepare(motion_ramp(0, 1e4, 0.1), *state);
    start_at(-1234 * PERIOD);
    for (unsigned pulses = 1; pulses < 50; pulses++) {
        master_clock(&master, pulses);
        expect_clean_after_timeout();
    }
    for (int ticks = 1; ticks < 490; ticks += ticks < 460 ? 51 : 1) {
        struct reading first = master_read(&master);
        master_wait(&master, ticks / 24e6);
        struct reading second = master_read(&master);
        bool good = !second.error && fabs(error_of(&second)) < 0.01;
        bool refused = second.error && (!master.ssi || second.word == first.word);
        assert_true(ticks < 460 ? refused : ticks > 485 ? good && second.intact : good || refused);
        expect_clean_after_timeout();
    }
    if (!master.ssi) { /* a master that sends a control bit rests its clock low */
        master_read(&master);
        wires_drive(&rig->bench.board.wires, PIN_SERIAL_CLOCK, false);
        master_wait(&master, PAUSE_S);
        wires_drive(&rig->bench.board.wires, PIN_SERIAL_CLOCK, true);
        master_wait(&master, 1e-6);
        assert_false(read_intact().error);
    }
    master.clock_hz = 80e3;
    expect_clean_after_timeout();
}

int main(int count, char **arguments) {
    const struct CMUnitTest icebreaker[] = {
        cmocka_unit_test(positions_are_those_of_the_latch_edge),
        cmocka_unit_test(each_sample_trims_the_curve),
        cmocka_unit_test(a_curve_that_misses_its_samples_is_an_error),
        cmocka_unit_test(no_read_is_torn_at_any_clock_offset),
        cmocka_unit_test(words_wrap_at_their_length),
        cmocka_unit_test_prestate(no_good_frame_comes_without_a_position, "serial=biss"),
        cmocka_unit_test_prestate(no_good_frame_comes_without_a_position, "serial=ssi"),
        cmocka_unit_test_prestate(a_broken_frame_spoils_no_other, "serial=biss"),
        cmocka_unit_test_prestate(a_broken_frame_spoils_no_other, "serial=ssi"),
        /* These two turn the ADC's noise off. */
        cmocka_unit_test(every_step_shows_far_from_zero),
        cmocka_unit_test(the_six_test_vectors_match),
    };
    const struct CMUnitTest ulx3s[] = {cmocka_unit_test(positions_are_those_of_the_latch_edge),
                                       cmocka_unit_test(each_sample_trims_the_curve)};
    cmocka_set_test_filter(count > 1 ? arguments[1] : NULL);
    return cmocka_run_group_tests(icebreaker, open_icebreaker, rig_teardown) +
           cmocka_run_group_tests(ulx3s, open_ulx3s, rig_teardown);
}
