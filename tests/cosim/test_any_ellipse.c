/* The widest corrections, through firmware and gateware. */
#include <math.h>

#include "tests/cosim/rig.h"

static const double DEGREE = 1.0 / 360;

/* It needs a gain of 6, and lies in a corner of the ADC's range. */
static void a_thin_ring_off_the_origin_is_lost_then_learnt_and_counted(void **state) {
    (void)state;
    struct encoder encoder = encoder_ideal(motion_ramp(370, 370, 1));
    encoder.amplitude = 0.45;
    encoder.gain = 0.34;
    encoder.skew = -59 * DEGREE;
    encoder.sin_offset = 0.8 / encoder.amplitude;
    encoder.cos_offset = 0.5 / encoder.amplitude;
    struct rig *rig = rig_open(&(struct bench_config){.adc = "ad7380"}, &encoder);
    rig_set(rig, "rate=10kHz max-offset=100% max-gain-ratio=3 max-skew=60deg");
    rig_run(rig, 1500);
    assert_true(rig_flags(rig, 0) & FLAG_OFF_CENTRE);
    assert_int_equal(rig_last_row(rig)->row.flags & (SUBNYQ_LOST | FLAG_CALIBRATION), SUBNYQ_LOST);

    encoder.motion = motion_ramp(52700, 52700, 1);
    rig_run(rig, 300);
    assert_int_equal(rig_flags(rig, 40), 0);
    assert_true(rig_worst_error(rig) < 0.1 * DEGREE);
    rig_close(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_thin_ring_off_the_origin_is_lost_then_learnt_and_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
