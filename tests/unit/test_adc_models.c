/* The ADC models, driven by a master whose every time can be set, at a tick of 1 ns. */
#include <stdlib.h>
#include <string.h>

#include "sim/devices/adc.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

struct timing {
    unsigned lead, low, high, gap; /* CS to SCLK; SCLK's halves; last SCLK fall to the next CS */
    unsigned falls, cs_high;
};

static const struct timing AD7476A_LIMITS = {22, 25, 25, 228, 16, 10};
static const struct timing AD7380_LIMITS = {8, 5, 8, 47, 16, 10};

struct master {
    struct analog analog;
    double complex level;
    struct wires wires;
    struct front_end front_end;
    struct adc *adc;
    uint16_t sin, cos; /* as read by the edges that lower SCLK */
};

static double complex level_at(struct analog *analog, const struct low_pass *filter, double time) {
    (void)filter, (void)time;
    return ((struct master *)analog)->level;
}

static void power_up(struct master *master, const char *name, uint64_t ticks) {
    *master = (struct master){
        {level_at}, 0.25 - 0.5 * I, .wires = {ticks, 1000000000, PIN_ADC_CS_N | PIN_ADC_SCLK, ""}};
    master->adc = adc_create(adc_model_named(name), &master->front_end, &master->analog);
    master->front_end.noise = 0;
}

static void drive_after(struct master *master, unsigned ticks, uint32_t pin, bool high) {
    struct device *device = &master->adc->device;
    struct wires *wires = &master->wires;
    wires->tick += ticks;
    if (device->wake < wires->tick) {
        device->wake = NEVER;
        device->step(device, wires, 0);
    }
    if (pin == PIN_ADC_SCLK && !high) {
        master->sin = (uint16_t)(master->sin << 1 | wires_high(wires, PIN_ADC_SIN));
        master->cos = (uint16_t)(master->cos << 1 | wires_high(wires, PIN_ADC_COS));
    }
    wires_drive(wires, pin, high);
    device->step(device, wires, pin);
}

static void frame(struct master *master, struct timing timing, uint16_t command) {
    drive_after(master, 0, PIN_ADC_CS_N, false);
    for (unsigned fall = 0; fall < timing.falls; fall++) {
        wires_drive(&master->wires, PIN_ADC_SDI, command & 0x8000 >> fall);
        drive_after(master, fall ? timing.high : timing.lead, PIN_ADC_SCLK, false);
        drive_after(master, timing.low, PIN_ADC_SCLK, true);
    }
    drive_after(master, timing.gap - timing.low - timing.cs_high, PIN_ADC_CS_N, true);
    master->wires.tick += timing.cs_high;
}

static void assert_verdict(const char *chip, struct timing timing, const char *rule) {
    struct master master;
    power_up(&master, chip, 5000001);
    frame(&master, timing, 0);
    frame(&master, timing, 0);
    free(master.adc);
    if (*rule ? !strstr(master.wires.failure, rule) : *master.wires.failure != '\0') {
        fail_msg("expected '%s', got '%s'", rule, master.wires.failure);
    }
}

/* Each rule passes at its limit, and fails one nanosecond beyond. */
static void ad7476a_catches_each_broken_rule(void **state) {
    (void)state;
    static const struct {
        struct timing at_limit, beyond;
        const char *rule;
    } cases[] = {
        {{22, 25, 25, 228, 16, 10}, {22, 25, 25, 227, 16, 10}, "between conversions"},
        {{22, 25, 25, 400, 16, 10}, {22, 25, 25, 400, 16, 9}, "CS high"},
        {{10, 25, 25, 400, 16, 10}, {9, 25, 25, 400, 16, 10}, "CS to SCLK"},
        {{22, 25, 25, 400, 16, 10}, {22, 24, 25, 400, 16, 10}, "SCLK period"},
        {{22, 40, 60, 400, 16, 10}, {22, 39, 61, 400, 16, 10}, "duty"},
        {{22, 60, 40, 400, 16, 10}, {22, 61, 39, 400, 16, 10}, "duty"},
        {{22, 50, 50, 86, 16, 10}, {22, 50, 50, 85, 16, 10}, "quiet"},
        {{22, 31, 31, 95, 16, 10}, {22, 31, 31, 94, 16, 10}, "acquisition"},
        {{22, 25000, 25000, 30000, 16, 10}, {22, 25000, 25001, 30000, 16, 10}, "slower"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_verdict("ad7476a", cases[i].at_limit, "");
        assert_verdict("ad7476a", cases[i].beyond, cases[i].rule);
    }
}

static void ad7476a_gives_straight_binary_once_awake(void **state) {
    (void)state;
    struct master master;
    struct timing aborted = {22, 25, 25, 2000, 0, 1000};
    power_up(&master, "pmod-ad1", 1000);
    frame(&master, AD7476A_LIMITS, 0);
    assert_false(master.sin == 1024 && master.cos == 2560);
    for (aborted.falls = 0; aborted.falls < 16; aborted.falls++) {
        frame(&master, aborted, 0);
        frame(&master, AD7476A_LIMITS, 0);
        bool powers_down = aborted.falls >= 2 && aborted.falls < 10;
        assert_int_equal(master.sin == 1024 && master.cos == 2560, !powers_down);
    }
    master.level = 1.5 - 1.5 * I;
    frame(&master, AD7476A_LIMITS, 0);
    assert_int_equal(master.sin, 0);
    assert_int_equal(master.cos, 4095);
    assert_string_equal(master.wires.failure, "");
    free(master.adc);
}

static void data_that_is_read_too_early_is_wrong(void **state) {
    (void)state;
    struct master master;
    struct timing early = {21, 25, 25, 400, 16, 10};
    power_up(&master, "ad7476a", 1000);
    frame(&master, early, 0);
    frame(&master, early, 0);
    assert_int_equal(master.sin, 0x8000 | 1024);

    /* 40 ns is one tick at 25 MHz, and more than one at 26. */
    master.wires.clock_hz = 25000000;
    adc_launch(master.adc, &master.wires, true, true, 40e-9);
    assert_true(wires_high(&master.wires, PIN_ADC_SIN));
    master.wires.clock_hz = 26000000;
    adc_launch(master.adc, &master.wires, true, true, 40e-9);
    assert_false(wires_high(&master.wires, PIN_ADC_SIN));
    assert_int_equal(master.adc->device.wake, master.wires.tick + 1);
    free(master.adc);
}

static void ad7380_catches_each_broken_rule(void **state) {
    (void)state;
    assert_verdict("ad7380", AD7380_LIMITS, "");
    assert_verdict("ad7380", (struct timing){8, 5, 8, 46, 16, 10}, "between conversions");
    assert_verdict("ad7380", (struct timing){8, 5, 8, 99, 16, 9}, "CS high");
    assert_verdict("ad7380", (struct timing){7, 5, 8, 99, 16, 10}, "CS to SCLK");
    assert_verdict("ad7380", (struct timing){8, 4, 8, 99, 16, 10}, "SCLK period");

    struct master master;
    power_up(&master, "ad7380", 4999999);
    frame(&master, AD7380_LIMITS, 0);
    assert_non_null(strstr(master.wires.failure, "power-on"));
    free(master.adc);
}

static void ad7380_answers_a_frame_late(void **state) {
    (void)state;
    struct master master;
    power_up(&master, "ad7380", 6000000);
    frame(&master, AD7380_LIMITS, 0);
    master.level = 0;
    frame(&master, AD7380_LIMITS, 0x4000);
    assert_int_equal((int16_t)master.sin, -16384);
    assert_int_equal((int16_t)master.cos, 8192);
    frame(&master, AD7380_LIMITS, 0xD123);
    assert_int_equal(master.sin, 0x4800);
    frame(&master, AD7380_LIMITS, 0x5000);
    frame(&master, AD7380_LIMITS, 0xA0FF);
    assert_int_equal(master.sin, 0x5123);
    frame(&master, AD7380_LIMITS, 0x5000);
    frame(&master, AD7380_LIMITS, 0);
    assert_int_equal(master.sin, 0x57FF);
    assert_string_equal(master.wires.failure, "");
    frame(&master, AD7380_LIMITS, 0xA100);
    assert_non_null(strstr(master.wires.failure, "not modelled"));
    free(master.adc);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ad7476a_catches_each_broken_rule),
        cmocka_unit_test(ad7476a_gives_straight_binary_once_awake),
        cmocka_unit_test(data_that_is_read_too_early_is_wrong),
        cmocka_unit_test(ad7380_catches_each_broken_rule),
        cmocka_unit_test(ad7380_answers_a_frame_late),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
