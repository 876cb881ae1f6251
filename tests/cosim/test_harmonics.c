/* Harmonics learnt from a board's own rows, and their removal in rows and on the serial output.
 * tests/test_calibrate.py tests the command. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sw/host/harmonics/survey.h"
#include "tests/cosim/counter.h"
#include "tests/cosim/master.h"

static const double TARGET_DEG = 0.05;

static struct encoder encoder;
static struct rig *rig;
static struct survey survey;

static int open_board(void **state) {
    (void)state;
    encoder = encoder_ideal(motion_ramp(0, 0, 1));
    rig = rig_open(&(struct bench_config){.variant = "serial", .power_up_seed = 11}, &encoder);
    return 0;
}

static void prepare(struct motion motion, const char *settings) {
    rig_renew(rig, motion);
    encoder.harmonic[2] = 0.01;
    encoder.harmonic[3] = 0.03;
    encoder.gain = 1.04;
    encoder.sin_offset = 0.02;
    rig_set(rig, settings);
}

static enum survey_outcome survey_the_rows(void) {
    struct survey_row *rows = calloc(rig->row_count, sizeof *rows);
    size_t count = 0;
    assert_non_null(rows);
    for (const struct streamed_row *row = rig->rows; row < rig->rows + rig->row_count; row++) {
        if (!(row->row.flags & HARMONICS_UNMEASURED)) {
            rows[count++] =
                (struct survey_row){row->sample, row->row.position, row->row.sin, row->row.cos};
        }
    }
    assert_done(rig, client_get_settings(&rig->bench.client, &rig->settings, &rig->error));
    assert_true(survey_rows(&survey, rows, count, &rig->settings));
    free(rows);
    return survey.outcome;
}

static void apply_the_survey(void) {
    char text[1024];
    size_t used = 0;
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        if (survey.settings.value[setting] != rig->settings.value[setting]) {
            const int64_t value = survey.settings.value[setting];
            used +=
                (size_t)snprintf(text + used, sizeof text - used, "%s=%s ", setting_name(setting),
                                 setting_format(setting, value, &(struct scale){0}).text);
        }
    }
    rig_set(rig, text);
}

/* Of errors in periods. Their mean is the first sample's own error. */
struct errors {
    double count, sum, squares;
};

static void add(struct errors *errors, double error) {
    assert_true(fabs(error) < 0.1);
    *errors =
        (struct errors){errors->count + 1, errors->sum + error, errors->squares + error * error};
}

static double rms_deg(struct errors errors) {
    assert_true(errors.count >= 200);
    return 360 * sqrt(errors.squares / errors.count - pow(errors.sum / errors.count, 2));
}

/* A busy board sends its rows late, so this waits for enough of them. */
static double rows_deg(size_t first) {
    struct errors errors = {0};
    for (int i = 0; i < 5 && rig->row_count < first + 200; i++) {
        rig_run_to(rig, bench_time(&rig->bench) + 0.01);
    }
    for (size_t i = first; i < rig->row_count; i++) {
        add(&errors, rig_error(rig, &rig->rows[i]));
    }
    return rms_deg(errors);
}

static double serial_deg(double seconds) {
    struct master master = master_for(rig, 2e6);
    struct errors errors = {0};
    for (double end = bench_time(&rig->bench) + seconds; bench_time(&rig->bench) < end;) {
        master_wait(&master, 31e-6);
        struct reading reading = master_read(&master);
        assert_true(reading.intact && !reading.error);
        add(&errors,
            (double)reading.word / SUBNYQ_STEPS_PER_PERIOD - true_position(rig, reading.time));
    }
    return rms_deg(errors);
}

/* All on one track, at 0.001 period a sample. */
static void a_slow_axis_is_corrected_in_rows_and_on_the_serial_output(void **state) {
    (void)state;
    prepare(motion_ramp(100, 100, 1), "serial=biss serial-bits=40 serial-fraction=16");
    rig_start(rig, (struct start_request){0});
    rig_run_to(rig, 0.07);
    size_t first = rig->row_count;
    const double serial_before = serial_deg(0.02);
    rig_run_to(rig, 0.12);
    const double rows_before = rows_deg(first);

    assert_int_equal(survey_the_rows(), SURVEY_IMPROVES);
    apply_the_survey();
    rig_run_to(rig, bench_time(&rig->bench) + 0.02);
    first = rig->row_count;
    const double serial_after = serial_deg(0.02);
    rig_run_to(rig, bench_time(&rig->bench) + 0.03);
    const double rows_after = rows_deg(first);
    print_message("deg rms: rows %.3f to %.3f, serial %.3f to %.3f; reported %.3f to %.3f\n",
                  rows_before, rows_after, serial_before, serial_after, 360 * survey.before,
                  360 * survey.after);
    assert_true(rows_before > 1 && serial_before > 1);
    assert_true(rows_after < TARGET_DEG && serial_after < TARGET_DEG);
    assert_true(fabs(360 * survey.after / rows_after - 1) < 0.25);
    assert_int_equal(rig_flags(rig, 10) & FLAGS_UNTRUSTED, 0);
}

static void a_sweep_in_reverse_serves_both_directions(void **state) {
    (void)state;
    prepare(motion_ramp(0, 5e4, 0.1),
            "serial=off rate=10kHz reverse=on calibrate=auto harmonic-1=off harmonic-2=1deg@70deg "
            "harmonic-3=off harmonic-4=off");
    rig_run(rig, 1000);
    assert_true(rows_deg(0) > 1);
    assert_int_equal(survey_the_rows(), SURVEY_IMPROVES);
    apply_the_survey();
    const char *directions[] = {"reverse=on", "reverse=off"};
    for (size_t i = 0; i < 2; i++) {
        prepare(motion_ramp(371, 371, 1), directions[i]);
        rig_run(rig, 300);
        print_message("%s: %.3f deg rms\n", directions[i], rows_deg(0));
        assert_true(rows_deg(0) < TARGET_DEG);
    }
    assert_int_equal(survey_the_rows(), SURVEY_NO_GAIN);
}

/* Put in at once, these 12 degrees would move order 8's residual by more than a period. The axis
 * stays where the error is largest, at 3 periods a sample. */
static void a_large_change_costs_no_count(void **state) {
    (void)state;
    prepare(motion_ramp(0, 3e4, 0.01), "rate=10kHz order=8 witness=off calibrate=frozen");
    encoder.phase = 0.25;
    rig_start(rig, (struct start_request){0});
    rig_run_to(rig, 0.02);
    const double before = rig_error(rig, rig_last_row(rig));
    rig_set(rig, "harmonic-1=12deg@0deg");
    rig_run_to(rig, bench_time(&rig->bench) + 0.02);
    assert_int_equal(rig_flags(rig, 0) & SUBNYQ_LOST, 0);
    assert_true(rig_worst_error(rig) < 0.1);
    assert_true(360 * fabs(rig_error(rig, rig_last_row(rig)) - before) > 8);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_slow_axis_is_corrected_in_rows_and_on_the_serial_output),
        cmocka_unit_test(a_sweep_in_reverse_serves_both_directions),
        cmocka_unit_test(a_large_change_costs_no_count),
    };
    return cmocka_run_group_tests(tests, open_board, rig_teardown);
}
