/* The parts of `subnyq scope` that need no board and no socket. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "sw/host/scope/figures.h"
#include "sw/host/scope/json.h"
#include "sw/host/scope/report.h"
#include "sw/host/scope/spectrum.h"

#include <cmocka.h>

enum {
    STRIDE = 10,
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
};

static int set_up(void **state) {
    struct desk *desk = *state = desk_create();
    desk->news.view.info = (struct board_info){.clock_hz = 24000000, .period_ticks = 240};
    settings_set_defaults(&desk->news.view.settings);
    return 0;
}

static int tear_down(void **state) {
    free(*state);
    return 0;
}

/* Rows come every 100 us. */
static void add_row(struct view *view, uint64_t number, struct row row, uint32_t more_flags) {
    view_add_row(view, &(struct streamed_row){.sample = number * STRIDE,
                                              .stride = STRIDE,
                                              .period_ticks = 240,
                                              .row = row,
                                              .has_codes = number % 300 != 0,
                                              .flags = row.flags | more_flags});
}

static void test_a_vibration_reads_true_on_any_move(void **state) {
    (void)state;
    static double values[SPECTRUM_MOST];
    for (size_t count = SPECTRUM_FEWEST; count <= SPECTRUM_MOST; count *= 2) {
        for (int tenths = 200; tenths < 210; tenths++) {
            for (size_t i = 0; i < count; i++) {
                double x = (double)i / (double)count;
                values[i] = 1e6 * x - 3e5 * x * x + 0.01 * sin(2 * M_PI * x * tenths / 10 + 1);
            }
            spectrum_of(values, count);
            assert_true(fabs(values[(tenths + 5) / 10] - 0.01) < 1e-4);
            assert_true(values[10] < 1e-5 && values[30] < 1e-5);
        }
    }
}

static void test_one_row_shows_in_every_span_until_it_is_too_old(void **state) {
    struct view *view = &((struct desk *)*state)->news.view;
    for (uint64_t number = 1; number <= 15000; number++) {
        struct row spike = {PERIOD, -PERIOD, 0, SUBNYQ_MARGIN, -PERIOD * 3 / 8, 0, 0};
        add_row(view, number, number == 10000 ? spike : (struct row){0}, 0);
    }
    for (int span = 0; span < VIEW_SPANS; span++) {
        struct extremes all = {0};
        for (unsigned place = 0; place < HISTORY_BINS; place++) {
            const struct extremes *bin = history_bin(&view->histories[span], place);
            if (bin->rows) {
                extremes_merge(&all, bin);
            }
        }
        assert_int_equal(all.flags, span ? SUBNYQ_MARGIN : 0);
        assert_int_equal(all.highest, span ? PERIOD : 0);
        assert_int_equal(lround(all.slowest), span ? -100000 : 0);
        assert_true(all.least_margin == (span ? 0.25 : 1));
    }
    assert_true(view->peaks.least_margin == 0.25);
    view_clear_peaks(view);
    assert_int_equal(view->peaks.rows, 0);
}

static void test_gaps_presets_and_doubt_make_no_false_speed_or_peak(void **state) {
    struct view *view = &((struct desk *)*state)->news.view;
    for (int64_t number = 1; number <= 1000; number++) {
        bool is_doubtful = number == 980;
        struct row row = {.position = number * 10 + (number >= 950 ? INT64_C(1) << 60 : 0),
                          .velocity = is_doubtful ? 1000 : 1,
                          .flags = is_doubtful ? SUBNYQ_UNSURE : 0};
        if (number % 400 >= 3) {
            add_row(view, (uint64_t)number, row, number == 950 ? FLAG_PRESET : 0);
            assert_true(is_doubtful || fabs(view_speed(view) * PERIOD - 1e5) < 1e-3);
        }
    }
    assert_int_equal(view_even_rows(view, 1000), 20);
    assert_int_equal(view->peaks.highest - view->peaks.lowest, 500);
    assert_true(fabs(view->peaks.fastest * PERIOD - 1e5) < 1e-3);
}

static void assert_is_json(char *text) {
    cJSON *parsed = cJSON_Parse(text);
    assert_non_null(parsed);
    cJSON_Delete(parsed);
    free(text);
}

static void test_any_rows_make_a_report(void **state) {
    struct news *news = &((struct desk *)*state)->news;
    strcpy(news->port, "\"\\\n</script>");
    srand48(1);
    for (uint64_t round = 0, number = 0; round < 40; round++) {
        assert_is_json(report_state(news, (unsigned)round % VIEW_SPANS));
        cJSON *periodic = cJSON_CreateObject();
        figures_add_periodic_error(periodic, &news->view);
        assert_is_json(json_finish(periodic));
        for (int i = 0; i < 150; i++) {
            struct row row;
            for (size_t byte = 0; byte < sizeof row; byte++) {
                ((uint8_t *)&row)[byte] = (uint8_t)lrand48();
            }
            row.flags = round % 2 ? row.flags : 0;
            number += round % 8 == 7 ? (uint64_t)mrand48() << 24 : 1;
            add_row(&news->view, number, row, 0);
        }
    }
    assert_is_json(report_settings(&news->view));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_vibration_reads_true_on_any_move),
        cmocka_unit_test_setup_teardown(test_one_row_shows_in_every_span_until_it_is_too_old,
                                        set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_gaps_presets_and_doubt_make_no_false_speed_or_peak,
                                        set_up, tear_down),
        cmocka_unit_test_setup_teardown(test_any_rows_make_a_report, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
