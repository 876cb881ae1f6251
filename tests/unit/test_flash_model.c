/* The flash model, driven at its pins. */
#include <string.h>

#include "sim/devices/flash.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static struct flash flash;
static struct wires wires;

static void drive(uint32_t pin, bool high) {
    wires.tick++;
    wires_drive(&wires, pin, high);
    flash.device.step(&flash.device, &wires, pin);
}

/* Returns the last byte that came back. */
static uint8_t transfer(const char *bytes, size_t count) {
    uint8_t answer = 0;
    drive(PIN_FLASH_CS_N, false);
    for (size_t bit = 0; bit < 8 * count; bit++) {
        wires_drive(&wires, PIN_FLASH_MOSI, bytes[bit / 8] & 0x80 >> bit % 8);
        answer = (uint8_t)(answer << 1 | wires_high(&wires, PIN_FLASH_MISO));
        drive(PIN_FLASH_SCK, true);
        drive(PIN_FLASH_SCK, false);
    }
    drive(PIN_FLASH_CS_N, true);
    return answer;
}
#define TRANSFER(bytes) transfer(bytes, sizeof(bytes) - 1)

static int power_up(void **state) {
    (void)state;
    wires = (struct wires){.clock_hz = 24000000, .levels = PIN_FLASH_CS_N};
    return !flash_init(&flash);
}

static int power_down(void **state) {
    (void)state;
    flash_free(&flash);
    return 0;
}

static void wake(void) {
    TRANSFER("\xAB");
    wires.tick += 72;
}

static void reading_too_soon_after_deep_sleep_fails(void **state) {
    (void)state;
    TRANSFER("\x03\0\0\0\0");
    assert_non_null(strstr(wires.failure, "deep sleep"));
    wires.failure[0] = '\0';
    TRANSFER("\xAB");
    TRANSFER("\x03\0\0\0\0");
    assert_non_null(strstr(wires.failure, "deep sleep"));
}

static void programs_clear_bits_wrap_and_take_time(void **state) {
    (void)state;
    wake();
    flash.memory[0x12FF] = 0x0F;
    TRANSFER("\x06");
    TRANSFER("\x02\0\x12\xFF\x3C\x55");
    assert_int_equal(TRANSFER("\x05\0") & 1, 1);
    assert_int_equal(TRANSFER("\x03\0\x12\xFF\0"), 0xFF);
    wires.tick += wires_ticks(&wires, flash.program_s);
    assert_int_equal(TRANSFER("\x05\0"), 0);
    assert_int_equal(TRANSFER("\x03\0\x12\xFF\0"), 0x0C);
    assert_int_equal(TRANSFER("\x03\0\x11\xFF\0\0"), 0x55);
    assert_string_equal(wires.failure, "");

    TRANSFER("\x20\0\x12\0");
    assert_non_null(strstr(wires.failure, "without write enable"));
    assert_int_equal(flash.memory[0x1200], 0x55);
}

static void a_power_cut_stops_an_erase_at_its_byte(void **state) {
    (void)state;
    wake();
    memset(flash.memory, 0, (size_t)3 * FLASH_SECTOR_BYTES);
    flash.power_cut_at = 100;
    TRANSFER("\x06");
    TRANSFER("\x20\0\x18\0");
    assert_string_equal(wires.failure, "power cut");
    assert_int_equal(flash.memory[FLASH_SECTOR_BYTES - 1], 0);
    assert_int_equal(flash.memory[FLASH_SECTOR_BYTES + 99], 0xFF);
    assert_in_range(flash.memory[FLASH_SECTOR_BYTES + 100], 1, 0xFE);
    assert_int_equal(flash.memory[FLASH_SECTOR_BYTES + 101], 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(reading_too_soon_after_deep_sleep_fails, power_up,
                                        power_down),
        cmocka_unit_test_setup_teardown(programs_clear_bits_wrap_and_take_time, power_up,
                                        power_down),
        cmocka_unit_test_setup_teardown(a_power_cut_stops_an_erase_at_its_byte, power_up,
                                        power_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
