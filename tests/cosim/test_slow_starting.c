/* Finding the speed costs many samples' time. Near the top rate, the FIFO must hold them all. */
#include <stdio.h>

#include "tests/cosim/top_rate.h"

enum {
    PERIODS = 8,
    PERIOD_STEP_TICKS = 3,
    SAMPLES = 1000 /* past the row that takes the `unsure` of the start */
};

static void start_at_each_speed(struct rig *rig, struct encoder *encoder, double rate) {
    const double speeds[] = {0, 0.5, -3.3}; /* periods per sample */
    for (size_t i = 0; i < sizeof speeds / sizeof *speeds; i++) {
        encoder->motion = motion_ramp(speeds[i] * rate, speeds[i] * rate, 1);
        rig_run(rig, SAMPLES);
        if (rig_flags(rig, 0) & (SUBNYQ_LOST | FLAG_GAP)) {
            fail_msg("lost at %.0f S/s and %g periods a sample", rate, speeds[i]);
        }
        assert_int_equal(rig_last_row(rig)->row.flags & FLAGS_UNTRUSTED, 0);
        assert_true(rig_worst_error(rig) < 0.1);
    }
}

static void start_near_the_top_rate(const char *board, const char *adc) {
    const char *modes[] = {"rate=10kHz witness=auto", "rate=10kHz witness=1"};
    struct encoder encoder = encoder_ideal(motion_ramp(0, 0, 1));
    encoder.sin_offset = 0.03;
    encoder.noise = 0.001;
    struct rig *rig = rig_open(&(struct bench_config){.board = board, .adc = adc}, &encoder);
    double clock_hz = rig->bench.board.wires.clock_hz;
    for (size_t mode = 0; mode < sizeof modes / sizeof *modes; mode++) {
        rig_set(rig, modes[mode]);
        double shortest = clock_hz / rig_set_top_rate(rig);
        for (int i = 0; i < PERIODS; i++) {
            double rate = clock_hz / (shortest + i * PERIOD_STEP_TICKS);
            char setting[40];
            snprintf(setting, sizeof setting, "rate=%.0f", rate);
            rig_set(rig, setting);
            start_at_each_speed(rig, &encoder, rate);
        }
    }
    rig_close(rig);
}

static void the_icebreaker_starts(void **state) {
    (void)state;
    start_near_the_top_rate("icebreaker", "ad7476a");
}

static void the_ulx3s_starts(void **state) {
    (void)state;
    start_near_the_top_rate("ulx3s", "ad7380");
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_icebreaker_starts),
        cmocka_unit_test(the_ulx3s_starts),
    };
    cmocka_set_test_filter(argc > 1 ? argv[1] : NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
