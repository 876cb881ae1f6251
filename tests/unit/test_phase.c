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

static void test_no_signal_is_faint(void **state) {
    (void)state;
    const struct phase_bank bank = {.gain = PHASE_UNIT_GAIN, .faint_below = 1, .clipped_from = 1};
    assert_int_equal(phase_measure(&bank, 0, 0).word & 0xFFFF0000, SUBNYQ_SAMPLE_FAINT);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_phase_and_magnitude_are_within_their_bounds),
        cmocka_unit_test(test_no_signal_is_faint),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
