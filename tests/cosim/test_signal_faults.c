/* Each health flag on the board, raised and not raised. tests/unit/test_health.c has many more. */
#include <math.h>

#include "tests/cosim/rig.h"

static const double RATE = 2e4;
static const double FAULT_TIME = 0.02;
static const size_t LOCKED = 40; /* rows */

static struct encoder encoder;
static struct rig *rig;

static int open_rig(void **state) {
    (void)state;
    encoder = encoder_ideal(motion_ramp(0, 0, 1));
    encoder_add_event(&encoder, (struct event){EVENT_SPIKE, 0, 0, 0, 0});
    rig = rig_open(&(struct bench_config){.adc = "ad7476a"}, &encoder);
    rig_set(rig, "rate=20kHz batch=4 witness=2");
    return 0;
}

static int close_rig(void **state) {
    (void)state;
    rig_close(rig);
    return 0;
}

static void prepare(double speed, enum event_kind kind, double length, double size) {
    encoder.motion = motion_ramp(speed * RATE, speed * RATE, 1);
    encoder.events[0] = (struct event){kind, FAULT_TIME, length, size, 0};
}

/* The flags of a run with a fault from sample 400 on. `speed` is in periods per sample. */
static uint32_t flags_of(double speed, enum event_kind kind, double length, double size,
                         uint64_t samples) {
    prepare(speed, kind, length, size);
    rig_run(rig, samples);
    return rig_flags(rig, LOCKED);
}

static void assert_ends_lost(uint32_t causes) {
    uint32_t flags = rig_last_row(rig)->row.flags;
    assert_true(flags & SUBNYQ_LOST);
    assert_true(flags & causes);
}

static void a_fade_to_a_fifth_is_weak_and_tracked(void **state) {
    (void)state;
    assert_int_equal(flags_of(5.27, EVENT_FADE, 0.02, 0.5, 900), 0);
    assert_int_equal(flags_of(5.27, EVENT_FADE, 0.03, 0.2, 1200), FLAG_WEAK);
    assert_int_equal(rig_last_row(rig)->row.flags, FLAG_WEAK);
    assert_true(rig_worst_error(rig) < 0.002);
    rig_set(rig, "weak-amplitude=10%");
    assert_int_equal(flags_of(0.01, EVENT_FADE, 0.03, 0.2, 1200), 0);
    assert_true(rig_worst_error(rig) < 0.002);
}

static void clipping_is_flagged(void **state) {
    (void)state;
    assert_int_equal(flags_of(5.27, EVENT_FADE, 0.01, 1.6, 700), 0);
    assert_int_equal(flags_of(5.27, EVENT_FADE, 0.01, 1.75, 700), SUBNYQ_CLIPPED);
    assert_true(rig_worst_error(rig) < 0.01);
    rig_set(rig, "clip-level=90%");
    assert_int_equal(flags_of(5.27, EVENT_FADE, 0.01, 1.6, 700), SUBNYQ_CLIPPED);
}

static void a_stuck_channel_ends_lost_with_or_without_witnesses(void **state) {
    (void)state;
    const double levels[] = {0, 0.4, -1};
    for (int i = 0; i < 6; i++) {
        rig_set(rig, i < 3 ? "witness=2" : "witness=off");
        flags_of(i < 3 ? 5.27 : 0.03, i & 1 ? EVENT_STUCK_SIN : EVENT_STUCK_COS, INFINITY,
                 levels[i % 3], 900);
        assert_ends_lost(FLAG_STUCK);
    }
}

/* The samples pass the centre on the wrong side, which would cost a period. */
static void a_channel_that_sticks_briefly_ends_lost(void **state) {
    (void)state;
    rig_set(rig, "witness=1");
    flags_of(2.6 / 400, EVENT_STUCK_SIN, 32 / RATE, 0.18, 500);
    assert_true(rig_last_row(rig)->row.flags & SUBNYQ_LOST);
}

static void rest_and_repeating_samples_are_not_stuck(void **state) {
    (void)state;
    const double speeds[] = {0, 1, 0.5, 3.25};
    for (int i = 0; i < 4; i++) {
        assert_int_equal(flags_of(speeds[i], EVENT_SPIKE, 0, 0, 400), 0);
    }
}

static void an_unplugged_encoder_ends_lost(void **state) {
    (void)state;
    const double levels[] = {0, 0.2, -0.7, 1};
    for (int i = 0; i < 4; i++) {
        prepare(5.27, EVENT_UNPLUG, INFINITY, levels[i]);
        if (i % 2 == 0) { /* at rest, after the turns that show the ring */
            encoder.motion = motion_ramp(0.3 * RATE, 0, 0.9 * FAULT_TIME);
        }
        rig_run(rig, 900);
        assert_ends_lost(FLAG_STUCK | SUBNYQ_NO_SIGNAL);
    }
}

static void zeroing_clears_lost_only_once_the_channel_is_back(void **state) {
    (void)state;
    const int64_t zero = 0;
    prepare(0.03, EVENT_STUCK_SIN, 0.04, 0.4);
    rig_start(rig, (struct start_request){0});
    for (int i = 0; i < 2; i++) {
        assert_done(rig, bench_wait(&rig->bench, i ? 0.025 : 0.04, &rig->error));
        assert_ends_lost(FLAG_STUCK);
        assert_done(rig, client_request(&rig->bench.client, REQUEST_PRESET, &zero, sizeof zero,
                                        &rig->error));
        assert_done(rig, client_get_info(&rig->bench.client, &rig->error));
        assert_int_equal(rig->bench.client.info.flags & (SUBNYQ_LOST | FLAG_STUCK),
                         i ? 0 : SUBNYQ_LOST | FLAG_STUCK);
    }
    for (size_t i = 0; i < rig->row_count; i++) {
        assert_int_not_equal(rig->rows[i].row.flags & (SUBNYQ_LOST | FLAG_STUCK), FLAG_STUCK);
    }
}

static void assert_never_trusted_far_off(void) {
    for (size_t i = 0; i < rig->row_count; i++) {
        assert_true(rig->rows[i].row.flags & FLAGS_UNTRUSTED ||
                    fabs(rig_error(rig, &rig->rows[i])) < 2.5);
    }
}

/* 1 Vpp on 2.5 V, wired straight to an ADC whose midpoint is 1.65 V. */
static void a_wrong_midpoint_is_named_in_time(void **state) {
    (void)state;
    const double speeds[] = {0.01, -0.07, 0.213, 0.37};
    encoder.amplitude = 0.3;
    encoder.sin_offset = encoder.cos_offset = 1.7;
    for (int i = 0; i < 4; i++) {
        flags_of(speeds[i], EVENT_SPIKE, 0, 0, i == 0 ? 600 : 400);
        assert_ends_lost(FLAG_OFF_CENTRE);
        assert_never_trusted_far_off();
    }
}

static void so_is_a_loss_of_light(void **state) {
    (void)state;
    const double speeds[] = {0.02, -0.11, 2.17};
    for (int i = 0; i < 3; i++) {
        flags_of(speeds[i], EVENT_LIGHT, 40 / RATE, 0.45, 1200);
        assert_ends_lost(FLAG_OFF_CENTRE);
        assert_never_trusted_far_off();
    }
}

/* It is over before the samples have made a loop. */
static void and_a_smudge_that_costs_one_period(void **state) {
    (void)state;
    flags_of(0.02, EVENT_SMUDGE, 90 / RATE, 0.45, 700);
    assert_ends_lost(FLAG_OFF_CENTRE);
    assert_int_equal(flags_of(0.02, EVENT_SMUDGE, 90 / RATE, 0.85, 700), 0);
}

static const char *const MACHINES[] = {
    "auto-rate=on batch=auto witness=auto abz=off",
    "auto-rate=on batch=auto witness=auto abz=4",
    "rate=200kHz batch=auto witness=auto abz=off",
};

static void run_for(double time) {
    rig_run(rig, (uint64_t)(time * 1e9 / (double)rig->settings.value[SETTING_PERIOD]));
}

static void a_busy_board_flags_a_fault_in_time_and_then_names_it(void **state) {
    (void)state;
    const double speeds[] = {1900, -8300, 23000};
    rig->mode = STREAM_ROWS;
    encoder.noise = 0.002;
    for (size_t machine = 0; machine < 3; machine++) {
        rig_set(rig, MACHINES[machine]);
        for (size_t i = 0; i < 2; i++) {
            const double speed = speeds[(machine + i) % 3];
            encoder.motion = motion_ramp(speed, speed, 1);
            encoder.events[0] = i ? (struct event){EVENT_LIGHT, 0.006, 0.002, 0.45, 0}
                                  : (struct event){EVENT_STUCK_COS, 0.006, INFINITY, -0.25, 0};
            run_for(0.07);
            assert_never_trusted_far_off();
            assert_ends_lost(i ? FLAG_OFF_CENTRE : FLAG_STUCK);
        }
    }
}

/* It is over before the main loop has examined much of it. */
static void and_a_smudge_that_costs_several_periods(void **state) {
    (void)state;
    encoder.noise = 0.002;
    encoder.motion = motion_ramp(-2700, -2700, 1);
    encoder.events[0] = (struct event){EVENT_SMUDGE, 0.0073, 0.00466, 0.42, 0};
    for (size_t machine = 0; machine < 2; machine++) {
        rig_set(rig, MACHINES[machine]);
        run_for(0.035);
        assert_true(rig_last_row(rig)->row.flags & SUBNYQ_LOST);
    }
}

/* Before its first turn, a dither on a very uneven ring swings as a fault does. */
static void a_doubt_that_proves_groundless_is_lifted(void **state) {
    (void)state;
    encoder.amplitude = 0.4;
    encoder.sin_offset = 0.45;
    encoder.motion = motion_sine(0.22, 300, 1);
    encoder.phase = -0.22;
    rig_set(rig, "calibrate=off");
    run_for(0.12);
    assert_int_equal(rig_flags(rig, LOCKED), SUBNYQ_UNSURE);
    size_t lifted = 0; /* it may come again, as long as the axis makes no turn */
    for (size_t i = rig->row_count / 4; i < rig->row_count; i++) {
        lifted += rig->rows[i - 1].row.flags == SUBNYQ_UNSURE && rig->rows[i].row.flags == 0;
    }
    assert_true(lifted > 0);
}

/* The vibration moves the axis by whole periods from where the speeds before and after put it. */
static void interference_is_no_fault_while_the_speed_wavers(void **state) {
    (void)state;
    const struct event events[] = {
        {EVENT_DROPOUT, 0.004, 100e-6, 0.6, 2.03e-3},
        {EVENT_DROPOUT, 0.004, 40e-6, 0.55, 1.53e-3},
        {EVENT_DROPOUT, 0.004, 10e-6, 2, 1.013e-3},
    };
    encoder.noise = 0.002;
    encoder.motion = motion_sine(0.6, 530, 1);
    encoder.motion.start_speed = 22000;
    for (size_t i = 0; i < 9; i++) {
        rig_set(rig, MACHINES[i / 3]);
        encoder.events[0] = events[i % 3];
        run_for(0.025);
        assert_int_equal(rig_flags(rig, 0) & (SUBNYQ_LOST | FLAGS_UNCOUNTABLE), 0);
        assert_true(rig_worst_error(rig) < 0.1);
    }
}

/* Its magnitudes differ by a factor of 2. */
static void an_uneven_ring_costs_neither_trust_nor_rows(void **state) {
    (void)state;
    encoder.amplitude = 0.45;
    encoder.gain = 1.4;
    encoder.skew = 15.0 / 360;
    encoder.sin_offset = 0.12;
    encoder.noise = 0.01;
    encoder.motion = motion_sine(9.3, 110, 1);
    rig->mode = STREAM_ROWS;
    for (size_t machine = 0; machine < 2; machine++) { /* at 200 kS/s it can raise a doubt */
        rig_set(rig, MACHINES[machine]);
        rig_set(rig, "calibrate=off");
        run_for(0.03);
        assert_int_equal(rig_flags(rig, rig->row_count / 10), 0);
        for (size_t i = rig->row_count / 10; i + 3 < rig->row_count; i++) { /* a start costs some */
            const struct streamed_row *rows = &rig->rows[i];
            assert_int_equal(rows[2].sample - rows[1].sample, rows[1].sample - rows[0].sample);
        }
    }
}

static void a_calibration_out_of_range_is_flagged(void **state) {
    (void)state;
    encoder.skew = 6.0 / 360;
    rig_set(rig, "max-skew=7deg");
    assert_int_equal(flags_of(5.27, EVENT_SPIKE, 0, 0, 900), 0);
    rig_set(rig, "max-skew=5deg");
    assert_int_equal(flags_of(5.27, EVENT_SPIKE, 0, 0, 900), FLAG_CALIBRATION);
}

#define ON_A_BOARD(test) cmocka_unit_test_setup_teardown(test, open_rig, close_rig)

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        ON_A_BOARD(a_fade_to_a_fifth_is_weak_and_tracked),
        ON_A_BOARD(clipping_is_flagged),
        ON_A_BOARD(a_stuck_channel_ends_lost_with_or_without_witnesses),
        ON_A_BOARD(a_channel_that_sticks_briefly_ends_lost),
        ON_A_BOARD(rest_and_repeating_samples_are_not_stuck),
        ON_A_BOARD(an_unplugged_encoder_ends_lost),
        ON_A_BOARD(zeroing_clears_lost_only_once_the_channel_is_back),
        ON_A_BOARD(a_wrong_midpoint_is_named_in_time),
        ON_A_BOARD(so_is_a_loss_of_light),
        ON_A_BOARD(and_a_smudge_that_costs_one_period),
        ON_A_BOARD(a_busy_board_flags_a_fault_in_time_and_then_names_it),
        ON_A_BOARD(and_a_smudge_that_costs_several_periods),
        ON_A_BOARD(a_doubt_that_proves_groundless_is_lifted),
        ON_A_BOARD(interference_is_no_fault_while_the_speed_wavers),
        ON_A_BOARD(an_uneven_ring_costs_neither_trust_nor_rows),
        ON_A_BOARD(a_calibration_out_of_range_is_flagged),
    };
    cmocka_set_test_filter(argc > 1 ? argv[1] : NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
