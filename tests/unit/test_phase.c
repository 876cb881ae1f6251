/* The C model of the CORDIC against atan2. tests/rtl holds the gateware to this model. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include "sw/lib/signal/phase.h"

#include <cmocka.h>

/* A quick part: `make test-slow` puts every pair through the gateware itself. */
static void test_phase_and_magnitude_are_within_their_bounds(void **state) {
    (void)state;
    const struct phase_bank bank = {.gain = PHASE_UNIT_GAIN};
    for (int sin = INT16_MIN; sin <= INT16_MAX; sin += 64) {
        for (int cos = INT16_MIN; cos <= INT16_MAX; cos += 61) {
            const double amplitude = hypot(sin, cos) / 32768;
            const struct subnyq_sample sample = phase_measure(&bank, (int16_t)sin, (int16_t)cos);
            const double magnitude = amplitude * PHASE_FULL_SCALE_MAGNITUDE;
            const double error = (uint16_t)sample.word - atan2(sin, cos) * 32768 / M_PI;
            assert_true(fabs(sample.magnitude - magnitude) < 2 + 2e-4 * magnitude);
            assert_true(amplitude < 0.1 || fabs(remainder(error, 65536)) < 1);
        }
    }
}

/* The sine comes to 15 times full scale here. It must never wrap round into a plausible sample. */
static void test_the_coarse_range_is_right_or_far_out(void **state) {
    (void)state;
    const struct phase_bank bank = {
        .gain = 12288, .cross = 3547, .sin_bias = 30000, .cos_bias = INT16_MIN};
    for (int sin = INT16_MIN; sin <= INT16_MAX; sin += 64) {
        for (int cos = INT16_MIN; cos <= INT16_MAX; cos += 1021) {
            const double y = 8 * ((sin * 12288 + cos * 3547) / 16384.0 + 30000), x = cos - 32768;
            const struct subnyq_sample sample = phase_measure(&bank, (int16_t)sin, (int16_t)cos);
            const double error = (uint16_t)sample.word - atan2(y, x) * 32768 / M_PI;
            if (fabs(y) < 4 * 32768) {
                assert_true(hypot(x, y) < 3277 || fabs(remainder(error, 65536)) < 2);
            } else {
                assert_true(sample.magnitude > 1.99 * PHASE_FULL_SCALE_MAGNITUDE);
            }
        }
    }
}

static void test_no_signal_is_faint(void **state) {
    (void)state;
    const struct phase_bank bank = {.gain = PHASE_UNIT_GAIN, .faint_below = 1, .clipped_from = 1};
    assert_int_equal(phase_measure(&bank, 0, 0).word & 0xFFFF0000, SUBNYQ_SAMPLE_FAINT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_phase_and_magnitude_are_within_their_bounds),
        cmocka_unit_test(test_the_coarse_range_is_right_or_far_out),
        cmocka_unit_test(test_no_signal_is_faint),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
