/* The automatic rate and the row rate: what the board chooses, refuses and stores. */
#include <string.h>

#include "registers.h"
#include "sw/lib/protocol/flags.h"
#include "tests/firmware/fresh.h"

enum {
    ROW_TICKS = MOCK_CLOCK_HZ / 10000
};

static void set(enum setting setting, int64_t value) {
    assert_int_equal(mock_set(setting, value)->type, REPLY_DONE);
}

static int64_t get(enum setting setting) {
    return mock_get().value[setting];
}

static void done(enum message_type type, const void *payload, size_t size) {
    assert_int_equal(mock_request(type, payload, size)->type, REPLY_DONE);
}

/* With an output on, the rows may be half as many. */
BOARD_TEST(any_other_settings_get_a_row_every_100_us_and_room_for_a_burst) {
    const int64_t orders[] = {0, 3, 8};
    const int64_t witnesses[] = {WITNESS_DENSEST, 0, 1, 255};
    for (unsigned mix = 0; mix < 3 * 4 * 2; mix++) {
        for (int batch = 0; batch <= 32; batch += batch < 12 ? 1 : 10) {
            struct setting_entry entries[] = {
                setting_entry_of(SETTING_ORDER, orders[mix % 3]),
                setting_entry_of(SETTING_WITNESS, witnesses[mix / 3 % 4]),
                setting_entry_of(SETTING_SERIAL, mix / 12), setting_entry_of(SETTING_BATCH, batch)};
            done(REQUEST_SET, entries, sizeof entries);
            struct board_info info = mock_info();
            unsigned thinning = mix / 12 && info.period_ticks * info.stride > ROW_TICKS ? 2 : 1;
            assert_int_equal(info.period_ticks * info.stride, thinning * ROW_TICKS);
            assert_int_equal(get(SETTING_PERIOD) * info.stride, thinning * 100000);
            assert_true(batch == 0 || info.batch == (unsigned)batch);
            done(REQUEST_BURST_ARM, &(struct burst_request){0}, sizeof(struct burst_request));
        }
    }
}

BOARD_TEST(outputs_rows_and_the_fault_delay_cost_no_count) {
    mock_run(0.01);
    set(SETTING_SERIAL, 1);
    set(SETTING_ROW_RATE, 500000);
    set(SETTING_FAULT_DELAY, 1000000);
    set(SETTING_SERIAL, 0);
    mock_run(0.001);
    struct board_info info = mock_info();
    assert_int_equal(info.flags, 0);
    assert_int_equal(info.period_ticks, ROW_TICKS / 10);
    assert_int_equal(info.stride, 200);
}

BOARD_TEST(a_stated_rate_is_never_lowered) {
    set(SETTING_PERIOD, get(SETTING_PERIOD));
    assert_int_equal(get(SETTING_AUTO_RATE), 0);
    assert_int_equal(refused(mock_set(SETTING_BATCH, 1)).setting, setting_id(SETTING_PERIOD));
    set(SETTING_AUTO_RATE, 1);
    set(SETTING_BATCH, 1);
    assert_int_equal(get(SETTING_PERIOD), 100000);
}

BOARD_TEST(a_refused_row_rate_names_the_highest_that_is_taken) {
    const int64_t periods[] = {10000, 5000, 3700, 50000, 125000};
    for (size_t i = 0; i < sizeof periods / sizeof *periods; i++) {
        set(SETTING_ROW_RATE, ROW_RATE_AUTO);
        set(SETTING_PERIOD, periods[i]);
        struct refusal refusal = refused(mock_set(SETTING_ROW_RATE, 20000000));
        assert_int_equal(refusal.reason, REFUSED_TOO_HIGH);
        assert_int_equal(refusal.setting, setting_id(SETTING_ROW_RATE));
        assert_in_range(refusal.limit, 1000000, 11000000);
        set(SETTING_ROW_RATE, refusal.limit);
        struct board_info info = mock_info();
        int64_t millihertz = MOCK_CLOCK_HZ * INT64_C(1000) / info.period_ticks;
        assert_int_equal(millihertz / info.stride, refusal.limit);
        int64_t next = info.stride > 1 ? millihertz / (info.stride - 1) : 2 * millihertz;
        assert_int_equal(refused(mock_set(SETTING_ROW_RATE, next)).limit, refusal.limit);
        assert_int_equal(mock_set(SETTING_ROW_RATE, ROW_RATE_ALL)->type,
                         periods[i] >= 10000 ? REPLY_DONE : REPLY_REFUSED);
    }
    assert_int_equal(refused(mock_set(SETTING_ROW_RATE, 999)).limit, 1000);
}

static unsigned reports[256];

static void count_report(const struct frame *frame) {
    reports[frame->type]++;
}

static uint8_t report_for(enum stream_mode mode) {
    done(REQUEST_STREAM, &(struct stream_request){mode, 1}, sizeof(struct stream_request));
    memset(reports, 0, sizeof reports);
    mock.on_report = count_report;
    mock_run(0.03);
    assert_true(!reports[REPORT_ROWS] != !reports[REPORT_PHASE_ROWS]);
    return reports[REPORT_ROWS] ? REPORT_ROWS : REPORT_PHASE_ROWS;
}

BOARD_TEST(phase_rows_go_only_to_a_client_that_asks_and_only_if_planned) {
    set(SETTING_ROW_RATE, ROW_RATE_ALL);
    assert_int_equal(report_for(STREAM_ROWS), REPORT_ROWS);
    assert_int_equal(mock_info().stride, PHASE_ROW_SAMPLES);
    assert_int_equal(report_for(STREAM_PHASE_ROWS), REPORT_PHASE_ROWS);
    assert_int_equal(mock_info().flags, 0);
    assert_int_equal(refused(mock_set(SETTING_PERIOD, 9000)).setting, setting_id(SETTING_ROW_RATE));
    set(SETTING_ROW_RATE, ROW_RATE_AUTO);
    assert_int_equal(report_for(STREAM_PHASE_ROWS), REPORT_ROWS);
}

static int save_lowered(void) {
    set(SETTING_BATCH, 1);
    set(SETTING_ROW_RATE, 2000000);
    done(REQUEST_SAVE, NULL, 0);
    return 0;
}

static int find_it_automatic_and_save_it_stated(void) {
    assert_int_equal(get(SETTING_PERIOD), 100000);
    assert_int_equal(mock_info().stride, 5);
    set(SETTING_BATCH, 0);
    assert_int_equal(get(SETTING_PERIOD), 10000);
    set(SETTING_PERIOD, 100000);
    done(REQUEST_SAVE, NULL, 0);
    return 0;
}

static int find_it_stated(void) {
    assert_int_equal(get(SETTING_PERIOD), 100000);
    assert_int_equal(get(SETTING_AUTO_RATE), 0);
    return 0;
}

static void a_save_keeps_whether_the_rate_was_stated(void **state) {
    (void)state;
    assert_int_equal(fresh_run(save_lowered), 0);
    assert_int_equal(fresh_run(find_it_automatic_and_save_it_stated), 0);
    assert_int_equal(fresh_run(find_it_stated), 0);
    memset(mock.flash.memory, 0xFF, FLASH_BYTES);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_other_settings_get_a_row_every_100_us_and_room_for_a_burst),
        cmocka_unit_test(outputs_rows_and_the_fault_delay_cost_no_count),
        cmocka_unit_test(a_stated_rate_is_never_lowered),
        cmocka_unit_test(a_refused_row_rate_names_the_highest_that_is_taken),
        cmocka_unit_test(phase_rows_go_only_to_a_client_that_asks_and_only_if_planned),
        cmocka_unit_test(a_save_keeps_whether_the_rate_was_stated),
    };
    return cmocka_run_group_tests(tests, fresh_setup, NULL);
}
