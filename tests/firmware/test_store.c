/* The settings in flash: power cuts, damage, and the stored format. */
#include <stdbool.h>
#include <string.h>

#include "registers.h"
#include "sw/lib/protocol/flags.h"
#include "tests/firmware/fresh.h"

enum {
    DEFAULTS = 10,
    OLD = 11,
    NEW = 12,
    REFUSED = 13,
    BOTH_SECTORS = 2 * FLASH_SECTOR_BYTES
};

static uint8_t *stored(void) {
    return mock.flash.memory + FLASH_SETTINGS_OFFSET;
}

/* The two differ in the first setting and in a late one. */
static int save(int which) {
    assert_int_equal(mock_set(SETTING_PERIOD, 100000LL * which)->type, REPLY_DONE);
    assert_int_equal(mock_set(SETTING_BATCH, which)->type, REPLY_DONE);
    assert_int_equal(mock_request(REQUEST_SAVE, NULL, 0)->type, REPLY_DONE);
    return 0;
}

static int save_old(void) {
    return save(OLD);
}

static int save_new(void) {
    return save(NEW);
}

static int identify(void) {
    struct board_info info = mock_info();
    struct settings settings = mock_get();
    assert_int_equal(!!(info.flags & SUBNYQ_LOST), !!(info.state & BOARD_SETTINGS_REFUSED));
    if (!(info.state & BOARD_SETTINGS_LOADED)) {
        assert_int_equal(settings.value[SETTING_PERIOD], 10000);
        return info.state & BOARD_SETTINGS_REFUSED ? REFUSED : DEFAULTS;
    }
    assert_int_equal(settings.value[SETTING_PERIOD], 100000 * settings.value[SETTING_BATCH]);
    return (int)settings.value[SETTING_BATCH];
}

static bool save_new_with_cut_at(uint64_t byte) {
    mock.flash.power_cut_at = byte;
    int result = fresh_run(save_new);
    mock.flash.power_cut_at = NEVER;
    return result == POWER_WAS_CUT;
}

/* Cuts at every byte that a save erases or programs, but for the erasing of blank bytes. */
static void cut_everywhere(int before) {
    const uint64_t used = FRAME_OVERHEAD + SETTING_COUNT * sizeof(struct setting_entry);
    uint8_t start[BOTH_SECTORS];
    memcpy(start, stored(), sizeof start);
    uint64_t byte = 0;
    int found = before;
    for (bool cut = true; cut; byte++) {
        uint64_t place = byte % (FLASH_SECTOR_BYTES + used);
        byte += place == used + 1 ? FLASH_SECTOR_BYTES - place : 0;
        memcpy(stored(), start, sizeof start);
        cut = save_new_with_cut_at(byte);
        int now = fresh_run(identify);
        assert_true(now == found || now == NEW);
        found = now;
    }
    assert_int_equal(found, NEW);
    assert_int_equal(byte - 1, 2 * (FLASH_SECTOR_BYTES + used));
}

static int erase(void **state) {
    (void)state;
    memset(stored(), 0xFF, BOTH_SECTORS);
    return 0;
}

static void a_cut_in_the_first_save_leaves_defaults_or_new(void **state) {
    (void)state;
    cut_everywhere(DEFAULTS);
}

static void a_cut_in_a_later_save_leaves_old_or_new(void **state) {
    (void)state;
    fresh_run(save_old);
    cut_everywhere(OLD);
}

static void a_cut_never_takes_the_only_good_copy(void **state) {
    for (size_t damaged = 0; damaged < 2; damaged++) {
        erase(state);
        fresh_run(save_old);
        stored()[damaged * FLASH_SECTOR_BYTES + 20] ^= 1;
        assert_true(save_new_with_cut_at(100));
        assert_int_equal(fresh_run(identify), OLD);
    }
}

static void two_damaged_copies_start_the_board_lost(void **state) {
    (void)state;
    fresh_run(save_old);
    stored()[20] ^= 1;
    stored()[FLASH_SECTOR_BYTES + 20] ^= 1;
    assert_int_equal(fresh_run(identify), REFUSED);
}

/* Version 1, byte for byte: period (id 1) 1.1 ms, batch (id 9) 11, and an id from the future. */
static const uint8_t VERSION_1[] = {
    0xA5, 0x5A, 1,    0xC0, 7,    0,    36,   0,             /* header */
    1,    0,    0,    0,    0xE0, 0xC8, 0x10, 0, 0, 0, 0, 0, /* period */
    9,    0,    0,    0,    11,   0,    0,    0, 0, 0, 0, 0, /* batch */
    0xFF, 0xFF, 0,    0,    1,    0,    0,    0, 0, 0, 0, 0, /* unknown */
    0x70, 0x80, 0x43, 0x23,                                  /* CRC */
};

static void version_1_loads(void **state) {
    (void)state;
    memcpy(stored(), VERSION_1, sizeof VERSION_1);
    assert_int_equal(fresh_run(identify), OLD);
}

static void a_later_version_starts_the_board_lost(void **state) {
    (void)state;
    struct frame frame;
    memcpy(&frame, VERSION_1, sizeof VERSION_1);
    frame.version = 2;
    frame_seal(&frame);
    memcpy(stored(), &frame, frame_size(&frame));
    assert_int_equal(fresh_run(identify), REFUSED);
}

BOARD_TEST(a_flash_that_stays_busy_is_reported) {
    mock.flash.erase_s = 100;
    struct frame request = {.version = PROTOCOL_VERSION, .type = REQUEST_SAVE};
    frame_seal(&request);
    mock_send(&request, frame_size(&request));
    mock_run(0.01);
    assert_int_equal(mock.reply.type, REPLY_REFUSED);
    assert_int_equal(mock.reply.payload[0], REFUSED_FLASH);
    assert_int_equal(mock_info().flags & FLAGS_UNTRUSTED, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_cut_in_the_first_save_leaves_defaults_or_new, erase),
        cmocka_unit_test_setup(a_cut_in_a_later_save_leaves_old_or_new, erase),
        cmocka_unit_test(a_cut_never_takes_the_only_good_copy),
        cmocka_unit_test_setup(two_damaged_copies_start_the_board_lost, erase),
        cmocka_unit_test_setup(version_1_loads, erase),
        cmocka_unit_test_setup(a_later_version_starts_the_board_lost, erase),
        cmocka_unit_test_setup(a_flash_that_stays_busy_is_reported, erase),
    };
    return cmocka_run_group_tests(tests, fresh_setup, NULL);
}
