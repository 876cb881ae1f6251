/* What the firmware makes of good, bad and repeated requests, and of a slow link. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "registers.h"
#include "sim/inputs/noise.h"
#include "sw/lib/protocol/flags.h"
#include "tests/firmware/fresh.h"

static bool pin_shows_trust(void) {
    return mock.indicators & 1u << INDICATOR_TRUSTED_BIT;
}

static void zero(void) {
    assert_int_equal(mock_request(REQUEST_PRESET, &(int64_t){0}, 8)->type, REPLY_DONE);
}

BOARD_TEST(a_refused_rate_names_the_highest_that_is_taken) {
    for (int witness = -1; witness <= 1; witness++) {
        for (int order = 0; order <= SUBNYQ_ORDER_MAX; order++) {
            assert_int_equal(mock_set(SETTING_PERIOD, 1000000)->type, REPLY_DONE);
            assert_int_equal(mock_set(SETTING_ORDER, order)->type, REPLY_DONE);
            assert_int_equal(mock_set(SETTING_WITNESS, witness)->type, REPLY_DONE);
            struct refusal refusal = refused(mock_set(SETTING_PERIOD, 1));
            assert_int_equal(refusal.reason, REFUSED_TOO_LOW);
            assert_int_equal(refused(mock_set(SETTING_PERIOD, refusal.limit - 42)).limit,
                             refusal.limit);
            assert_int_equal(mock_set(SETTING_PERIOD, refusal.limit)->type, REPLY_DONE);
        }
    }
}

BOARD_TEST(a_set_applies_all_of_its_entries_or_none) {
    struct setting_entry entries[] = {setting_entry_of(SETTING_PITCH, 5),
                                      setting_entry_of(SETTING_ORDER, 9)};
    struct refusal refusal = refused(mock_request(REQUEST_SET, entries, sizeof entries));
    assert_int_equal(refusal.reason, REFUSED_TOO_HIGH);
    assert_int_equal(refusal.limit, 8);
    assert_int_equal(mock_get().value[SETTING_PITCH], 0);
}

static void sample_at_10_khz(void) {
    assert_int_equal(mock_set(SETTING_PERIOD, 100000)->type, REPLY_DONE);
    assert_int_equal(mock_request(REQUEST_START, &(struct start_request){0}, 24)->type, REPLY_DONE);
}

BOARD_TEST(only_a_setting_that_disturbs_the_track_loses_it) {
    sample_at_10_khz();
    mock_run(0.01);
    mock_set(SETTING_PITCH, 5);
    mock_set(SETTING_BATCH, 2);
    mock_run(0.001);
    assert_int_equal(mock_info().flags & FLAGS_UNTRUSTED, 0);
    assert_true(pin_shows_trust());
    const enum setting disturbing[] = {SETTING_ORDER, SETTING_REVERSE};
    for (size_t i = 0; i < 2; i++) {
        assert_int_equal(mock_set(disturbing[i], 1)->type, REPLY_DONE);
        mock_run(0.01);
        assert_int_equal(mock_info().flags & FLAGS_UNTRUSTED, SUBNYQ_LOST);
        assert_false(pin_shows_trust());
        zero();
        mock_run(0.001);
        assert_int_equal(mock_info().flags & FLAGS_UNTRUSTED, 0);
        assert_true(pin_shows_trust());
    }
}

BOARD_TEST(a_repeated_request_is_answered_but_not_carried_out_again) {
    struct frame request = {.version = PROTOCOL_VERSION, .type = REQUEST_PRESET, .length = 8};
    frame_seal(&request);
    mock.speed = 10;
    for (uint32_t sent = 1; sent <= 2; sent++) {
        mock_send(&request, frame_size(&request));
        mock_run(0.1);
        assert_int_equal(mock.replies, sent);
    }
    assert_in_range(mock_info().position, 19 * 65536 / 10, 21 * 65536 / 10);
}

static uint32_t homing_state(void) {
    return mock_info().state & (BOARD_HOMING | BOARD_HOME_CANCELLED);
}

BOARD_TEST(an_attended_home_lasts_only_while_its_client_asks) {
    sample_at_10_khz();
    mock_request(REQUEST_HOME_ATTENDED, &(int64_t){0}, 8);
    for (int i = 0; i < 2; i++) {
        mock_run(0.9e-3 * HOME_PATIENCE_MS);
        assert_int_equal(homing_state(), BOARD_HOMING);
    }
    mock_run(1.1e-3 * HOME_PATIENCE_MS);
    assert_int_equal(homing_state(), BOARD_HOME_CANCELLED);

    mock_request(REQUEST_HOME, &(int64_t){0}, 8);
    mock_run(1.1e-3 * HOME_PATIENCE_MS);
    assert_int_equal(homing_state(), BOARD_HOMING);
    mock_request(REQUEST_HOME_CANCEL, NULL, 0);
    assert_int_equal(homing_state(), BOARD_HOME_CANCELLED);
}

BOARD_TEST(another_version_an_unknown_type_and_a_short_payload_are_refused) {
    struct frame request = {.version = PROTOCOL_VERSION + 1, .type = REQUEST_STOP};
    frame_seal(&request);
    mock_send(&request, frame_size(&request));
    mock_run(0.001);
    assert_int_equal(refused(&mock.reply).reason, REFUSED_VERSION);
    assert_int_equal(refused(mock_request(0x3F, NULL, 0)).reason, REFUSED_UNKNOWN_REQUEST);
    assert_int_equal(refused(mock_request(REQUEST_START, "four", 4)).reason, REFUSED_MALFORMED);
    assert_true(mock_info().state & BOARD_SAMPLING);
}

BOARD_TEST(garbage_changes_no_setting_and_stops_no_sampling) {
    struct settings before = mock_get();
    struct frame stop = {.version = PROTOCOL_VERSION, .type = REQUEST_STOP};
    frame_seal(&stop);
    for (size_t bit = 0; bit < 8 * frame_size(&stop); bit++) {
        struct frame damaged = stop;
        ((uint8_t *)&damaged)[bit / 8] ^= (uint8_t)(1 << bit % 8);
        mock_send(&damaged, frame_size(&stop));
        uint64_t noise = noise_bits(1, bit);
        mock_send(&noise, bit % sizeof noise);
    }
    struct settings after = mock_get();
    assert_memory_equal(&before, &after, sizeof before);
    struct board_info info = mock_info();
    assert_true(info.state & BOARD_SAMPLING);
    assert_int_equal(info.flags & FLAGS_UNTRUSTED, 0);
    assert_true(info.skipped_bytes >= 8 * frame_size(&stop) * frame_size(&stop));
}

static uint64_t next_row, missing_rows;
static uint32_t flags_seen;

static void count_rows(const struct frame *frame) {
    struct rows_header header = {0};
    assert_true(frame->type == REPORT_ROWS && frame_unpack(frame, &header, sizeof header));
    missing_rows += next_row ? header.first_sample - next_row : 0;
    next_row = header.first_sample;
    for (size_t at = sizeof header; at < frame->length; at += ROW_BYTES_WITHOUT_CODES) {
        struct row row;
        memcpy(&row, (const uint8_t *)frame->payload + at, ROW_BYTES_WITHOUT_CODES);
        flags_seen |= row.flags;
        next_row += header.stride;
    }
}

BOARD_TEST(rows_that_find_no_room_are_counted_and_leave_their_flags) {
    sample_at_10_khz();
    mock.on_report = count_rows;
    mock_request(REQUEST_STREAM, &(struct stream_request){STREAM_ROWS, 1}, 8);
    mock_run(0.02);
    mock.uart_stalled = true;
    mock_run(0.05);
    mock_stall(0.03);
    mock_run(0.01);
    assert_int_equal(flags_seen & FLAG_GAP, 0);
    mock.uart_stalled = false;
    mock_run(0.02);
    assert_int_equal(flags_seen & (FLAG_GAP | SUBNYQ_LOST), FLAG_GAP | SUBNYQ_LOST);
    const unsigned in_the_gap = 84 + 300; /* the samples that waited for room, and the stall's */
    assert_in_range(missing_rows - mock_info().dropped_rows, in_the_gap, in_the_gap + 2);
}

BOARD_TEST(a_trial_foretells_the_plan_and_changes_nothing) {
    mock_run(0.01);
    const struct settings before = mock_get();
    struct setting_entry entry = setting_entry_of(SETTING_PERIOD, 3350);
    struct trial trial = {0};
    assert_int_equal(refused(mock_request(REQUEST_TRY_BURST, &entry, sizeof entry)).reason,
                     REFUSED_TOO_LOW);
    assert_true(
        frame_unpack(mock_request(REQUEST_TRY, &entry, sizeof entry), &trial, sizeof trial));
    const struct settings after = mock_get();
    assert_memory_equal(&before, &after, sizeof before);
    assert_int_equal(mock_info().flags & FLAGS_UNTRUSTED, 0);

    assert_int_equal(mock_request(REQUEST_SET, &entry, sizeof entry)->type, REPLY_DONE);
    assert_int_equal(mock_info().period_ticks, trial.period_ticks);
    assert_int_equal(mock_info().stride, trial.stride);
}

static unsigned sums, missing_sums;

/* The speed is steady, so the samples lie on the line that ends at the row. */
static void check_sums(const struct frame *frame) {
    struct rows_header header = {0};
    if (frame->type != REPORT_SUMMED_ROWS || !frame_unpack(frame, &header, sizeof header)) {
        return;
    }
    const double step = mock.speed * 65536 * header.period_ticks / MOCK_CLOCK_HZ;
    const double wanted = -step * header.stride * (header.stride - 1) / 2;
    for (size_t at = sizeof header; at < frame->length; at += sizeof(struct row)) {
        struct row row;
        memcpy(&row, (const uint8_t *)frame->payload + at, sizeof row);
        if (row.acceleration == ROW_NO_SUM) {
            missing_sums++;
        } else {
            sums++;
            assert_true(fabs(row.acceleration - wanted) < 4.0 * header.stride);
        }
    }
}

BOARD_TEST(a_row_has_its_sum_unless_it_is_the_first_or_follows_a_preset) {
    mock.speed = -234567;
    assert_int_equal(mock_request(REQUEST_START, &(struct start_request){0}, 24)->type, REPLY_DONE);
    mock_run(0.01);
    mock.on_report = check_sums;
    mock_request(REQUEST_STREAM, &(struct stream_request){STREAM_SUMMED_ROWS, 1}, 8);
    mock_run(0.02);
    zero();
    mock_run(0.02);
    assert_int_equal(missing_sums, 2);
    assert_true(sums > 150);
}

static int start_without_adc(void) {
    assert_int_equal(mock_info().state & (BOARD_SAMPLING | BOARD_ADC_FAULT), BOARD_ADC_FAULT);
    assert_false(pin_shows_trust());
    mock.adc_broken = false;
    mock_run(0.01);
    assert_true(pin_shows_trust());
    return 0;
}

static void sampling_starts_once_the_adc_works(void **state) {
    (void)state;
    mock.adc_broken = true;
    assert_int_equal(fresh_run(start_without_adc), 0);
    mock.adc_broken = false;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_refused_rate_names_the_highest_that_is_taken),
        cmocka_unit_test(a_set_applies_all_of_its_entries_or_none),
        cmocka_unit_test(only_a_setting_that_disturbs_the_track_loses_it),
        cmocka_unit_test(a_repeated_request_is_answered_but_not_carried_out_again),
        cmocka_unit_test(an_attended_home_lasts_only_while_its_client_asks),
        cmocka_unit_test(another_version_an_unknown_type_and_a_short_payload_are_refused),
        cmocka_unit_test(garbage_changes_no_setting_and_stops_no_sampling),
        cmocka_unit_test(rows_that_find_no_room_are_counted_and_leave_their_flags),
        cmocka_unit_test(a_trial_foretells_the_plan_and_changes_nothing),
        cmocka_unit_test(a_row_has_its_sum_unless_it_is_the_first_or_follows_a_preset),
        cmocka_unit_test(sampling_starts_once_the_adc_works),
    };
    return cmocka_run_group_tests(tests, fresh_setup, NULL);
}
