/* The settings harmonic-1 to harmonic-8, and the choice of them from a board's rows. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include "sim/inputs/noise.h"
#include "sw/host/harmonics/harmonic_settings.h"
#include "sw/host/harmonics/survey.h"
#include "sw/lib/signal/conditioner.h"

#include <cmocka.h>

enum {
    ROWS = 4000
};

static struct survey survey;

static struct settings defaults(void) {
    struct settings settings;
    settings_set_defaults(&settings);
    return settings;
}

/* The sizes are as large as the check allows. */
static void the_table_follows_the_formula_and_always_rises(void **state) {
    (void)state;
    for (int round = 0; round < 64; round++) {
        struct settings settings = defaults();
        struct refusal refusal;
        const int cycles[] = {1 + round % 8, 1 + (round + 1 + round / 8 % 7) % 8};
        const double sizes[] = {floor(40000.0 / cycles[0]) / 1000,
                                floor(10000.0 / cycles[1]) / 1000};
        const double angle = (double)(noise_bits(1, (uint64_t)round) % 3600) / 10;
        const double sign = round % 3 ? 1 : -1;
        settings.value[SETTING_REVERSE] = sign < 0;
        for (int i = 0; i < 2; i++) {
            settings.value[SETTING_HARMONIC_1 + cycles[i] - 1] = harmonic_setting(sizes[i], angle);
        }
        assert_true(phase_error_check(&settings, &refusal));
        const struct phase_table table = harmonic_settings_table(&settings);
        for (int segment = 0; segment < PHASE_SEGMENTS; segment++) {
            double phase = sign * 2 * M_PI * segment / PHASE_SEGMENTS, degrees = 0;
            for (int i = 0; i < 2; i++) {
                degrees += sign * sizes[i] * sin(cycles[i] * phase + angle * M_PI / 180);
            }
            assert_true(fabs(table.error[segment] * 360.0 / 65536 - degrees) < 0.02);
        }
        for (uint32_t phase = 0; phase < 65536; phase++) {
            uint16_t next = phase_correct(&table, (uint16_t)(phase + 1));
            assert_in_range((uint16_t)(next - phase_correct(&table, (uint16_t)phase)), 0, 2);
        }
    }
}

static void too_steep_a_sum_is_refused_with_what_would_do(void **state) {
    (void)state;
    struct settings settings = defaults();
    struct refusal refusal;
    settings.value[SETTING_HARMONIC_1] = harmonic_setting(20, 0);
    settings.value[SETTING_HARMONIC_4] = harmonic_setting(7.501, 30);
    assert_false(phase_error_check(&settings, &refusal));
    assert_int_equal(refusal.setting, setting_id(SETTING_HARMONIC_4));
    assert_int_equal(refusal.limit, harmonic_setting(7.5, 30));
}

/* A sweep past an encoder whose error at 4 cycles a period is `first` degrees over the first tenth
 * of the rows and `later` afterwards, on a board that removes `removed`. */
static enum survey_outcome survey_sweep(double first, double later, double removed) {
    static struct survey_row rows[ROWS];
    struct settings settings = defaults();
    settings.value[SETTING_HARMONIC_4] = harmonic_setting(removed, 0);
    const struct phase_table table = harmonic_settings_table(&settings);
    for (uint64_t i = 0; i < ROWS; i++) {
        double position = 0.05 * (double)i + 1e-5 * (double)(i * i);
        position += (i < ROWS / 10 ? first : later) / 360 * sin(8 * M_PI * position);
        position += creal(noise_pair(2, i)) * 0.02 / 360;
        const int64_t steps = llround(position * 65536);
        const int16_t change = (int16_t)(phase_correct(&table, (uint16_t)steps) - (uint16_t)steps);
        rows[i] = (struct survey_row){i, steps + change, (int16_t)(2e4 * sin(2 * M_PI * position)),
                                      (int16_t)(2e4 * cos(2 * M_PI * position))};
    }
    assert_true(survey_rows(&survey, rows, ROWS, &settings));
    return survey.outcome;
}

static void only_a_gain_throughout_changes_the_board(void **state) {
    (void)state;
    assert_int_equal(survey_sweep(0.5, 0.5, 0), SURVEY_IMPROVES);
    assert_in_range(survey.settings.value[SETTING_HARMONIC_4] / HARMONIC_ANGLES, 495, 505);
    assert_int_equal(survey.settings.value[SETTING_CALIBRATE], CALIBRATE_FROZEN);
    assert_int_equal(survey_sweep(0.5, 0.5, 0.5), SURVEY_NO_GAIN);
    assert_int_equal(survey_sweep(0, 0, 0), SURVEY_NO_GAIN);
    assert_int_equal(survey_sweep(1, 0.5, 1), SURVEY_HARMS);
}

static void a_good_encoder_clears_an_old_correction(void **state) {
    (void)state;
    assert_int_equal(survey_sweep(0, 0, 1), SURVEY_IMPROVES);
    assert_int_equal(survey.settings.value[SETTING_HARMONIC_4], 0);
    assert_int_equal(survey.settings.value[SETTING_CALIBRATE], CALIBRATE_AUTO);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_table_follows_the_formula_and_always_rises),
        cmocka_unit_test(too_steep_a_sum_is_refused_with_what_would_do),
        cmocka_unit_test(only_a_gain_throughout_changes_the_board),
        cmocka_unit_test(a_good_encoder_clears_an_old_correction),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
