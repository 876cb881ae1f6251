/* The results' numbers, and settings as text. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "sw/host/cli/fraction.h"
#include "sw/host/cli/setting_text.h"
#include "sw/host/files/results.h"

/* Last, since it has a macro named fail(). */
#include <cmocka.h>

#define STEPS(periods) ((int64_t)(periods)*SUBNYQ_STEPS_PER_PERIOD)

static const struct scale periods = {0}, metres = {.pitch_fm = 1270000000000},
                          turns = {.lines = 21};

static void assert_row(struct scale scale, struct timebase timebase, uint64_t sample,
                       struct row row, const char *expected) {
    char text[512] = "";
    struct output output = {.stream = fmemopen(text, sizeof text, "w")};
    struct results results;
    struct error error;
    results_begin(&results, &output, scale, timebase);
    const struct result result = result_of(sample, &row);
    assert_true(results_add(&results, &result, &error));
    assert_true(output_commit(&output, &error));
    assert_string_equal(strchr(text, '\n') + 1, expected);
}

static void rows_are_exact(void **state) {
    (void)state;
    assert_row(periods, (struct timebase){1, 10000}, 0, (struct row){0}, "0,0,0,0,ok\n");
    assert_row(metres, (struct timebase){23520, 24000000}, 3,
               (struct row){STEPS(-2), STEPS(49), -STEPS(49), SUBNYQ_LOST | SUBNYQ_MARGIN, 0, 0, 0},
               "0.00294,-0.00254,63.5,-64795.918,lost|margin\n");
    assert_row(turns, (struct timebase){7, 24000000}, UINT64_MAX,
               (struct row){.position = STEPS(21) << 35},
               "5380300354831.952554375,34359738368,0,0,ok\n");
    assert_row(periods, (struct timebase){1, 2500000000}, 3,
               (struct row){.position = INT64_MIN, .acceleration = INT32_MIN},
               "0.0000000012,-140737488355328,0,-204800000000000000000000,ok\n");
}

static void every_step_shows(void **state) {
    (void)state;
    const struct scale scales[] = {
        periods, metres, turns, {1, 0}, {316400000, 0}, {1000000000000000000, 0}, {0, 100000000}};
    const int64_t starts[] = {-50, STEPS(1 << 24) - 50, STEPS(INT64_C(1) << 40) - 50,
                              INT64_MAX - 100, INT64_MIN};
    for (size_t i = 0; i < sizeof scales / sizeof *scales; i++) {
        for (size_t j = 0; j < sizeof starts / sizeof *starts; j++) {
            for (int64_t steps = starts[j]; steps < starts[j] + 100; steps++) {
                assert_string_not_equal(position_format(steps, &scales[i]).text,
                                        position_format(steps + 1, &scales[i]).text);
            }
        }
    }
    assert_string_equal(position_format(STEPS(INT64_C(1) << 40) + 1, &periods).text,
                        "1099511627776.000015");
    assert_string_equal(position_format(STEPS(INT64_C(1) << 40) + 1, &metres).text,
                        "1396379767.275520019");
}

static void settings_read_back_as_printed(void **state) {
    (void)state;
    static const int64_t ranges[][4] = {
#define SETTING(id, NAME, name, unit, lowest, highest, initial, ...)                               \
    {lowest, highest, initial, UNIT_##unit},
#include "sw/lib/protocol/settings.def"
#undef SETTING
    };
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        const int64_t *range = ranges[setting];
        int64_t high = range[1] < INT64_C(1) << 60 ? range[1] : INT64_C(1) << 50;
        const int64_t values[] = {range[0], range[2], high, range[0] + (high - range[0]) / 7};
        for (size_t i = 0; range[3] != UNIT_FRACTION && i < sizeof values / sizeof *values; i++) {
            struct settings settings = {.value[SETTING_PITCH] = metres.pitch_fm};
            struct short_text text = setting_format(setting, values[i], &metres);
            struct assignment assignment = {setting_name(setting), text.text};
            struct error error;
            assert_true(settings_assign(&settings, &assignment, 1, "", &error));
            assert_int_equal(settings.value[setting], values[i]);
        }
    }
    assert_string_equal(setting_format(SETTING_PITCH, metres.pitch_fm, &metres).text, "1.27 mm");
    assert_string_equal(setting_format(SETTING_MAX_SPEED, STEPS(42), &turns).text, "2 rev/s");
}

static void fractions_are_exact(void **state) {
    (void)state;
    const char *const good[][2] = {
        {"16", "16"}, {"12.5", "25/2"}, {"1000/4096", "125/512"}, {"1.5/0.25", "6"}};
    const char *const bad[] = {
        "", "0", "-1", "1/0", "1/", "1e3", "1.2.3", "8388608", "99999999999999999999"};
    struct error error;
    int64_t value;
    for (size_t i = 0; i < sizeof good / sizeof *good; i++) {
        assert_true(fraction_parse(good[i][0], &value, &error));
        assert_string_equal(fraction_format(value).text, good[i][1]);
    }
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        assert_false(fraction_parse(bad[i], &value, &error));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_are_exact),
        cmocka_unit_test(every_step_shows),
        cmocka_unit_test(fractions_are_exact),
        cmocka_unit_test(settings_read_back_as_printed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
