/* Memory, UART, reset and the ADC's start-up check, through the registers. */
#include "sim/inputs/noise.h"
#include "tests/rtl/jig.h"

static void test_ram_keeps_every_word(void **state) {
    struct jig *jig = *state;
    for (uint32_t at = 0; at < RAM_BYTES; at += 4) {
        jig_store(jig, RAM_BASE + at, (uint32_t)noise_bits(0, at));
    }
    const uint32_t first_instruction = jig_load(jig, ROM_BASE);
    jig_store(jig, ROM_BASE, ~first_instruction);
    jig_store(jig, FIFO_BASE, 0);
    assert_int_equal(jig_load(jig, ROM_BASE), first_instruction);
    for (uint32_t at = 0; at < RAM_BYTES; at += 4) {
        assert_int_equal(jig_load(jig, RAM_BASE + at), (uint32_t)noise_bits(0, at));
    }
}

static void test_uart_sends_all_that_it_had_room_for(void **state) {
    struct jig *jig = *state;
    uint8_t bytes[1024];
    uint32_t sent = 0;
    for (; jig_status(jig, STATUS_TX_ROOM_BIT); sent++) {
        jig_write(jig, REG_UART_TX, sent);
    }
    for (unsigned i = 1; i < UART_TX_CHUNK; i++) {
        jig_write(jig, REG_UART_TX, sent++);
    }
    jig_wait(jig, (uint64_t)sent * 10 * jig->board.wires.clock_hz / UART_BAUD);
    assert_int_equal(uart_read(&jig->uart, bytes, sizeof bytes), sent);
    for (uint32_t i = 0; i < sent; i++) {
        assert_int_equal(bytes[i], i & 0xFF);
    }
}

static void test_uart_queues_bytes_but_no_glitch_or_break(void **state) {
    struct jig *jig = *state;
    const uint64_t byte_ticks = 10ULL * jig->board.wires.clock_hz / UART_BAUD;
    assert_false(jig_status(jig, STATUS_RX_READY_BIT));
    const uint64_t low_ticks[] = {1, 2, byte_ticks, 5 * byte_ticks / 2};
    for (size_t i = 0; i < 4; i++) {
        wires_drive(&jig->board.wires, PIN_UART_RX, false);
        jig_wait(jig, low_ticks[i]);
        wires_drive(&jig->board.wires, PIN_UART_RX, true);
        jig_wait(jig, 2 * byte_ticks);
        assert_false(jig_status(jig, STATUS_RX_READY_BIT));
    }
    for (unsigned i = 0; i < 500; i++) {
        uart_write(&jig->uart, &(uint8_t){(uint8_t)i}, 1);
    }
    jig_wait(jig, 501 * byte_ticks);
    for (unsigned i = 0; i < 500; i++) {
        assert_true(jig_status(jig, STATUS_RX_READY_BIT));
        assert_int_equal(jig_read(jig, REG_UART_RX), i & 0xFF);
    }
    assert_false(jig_status(jig, STATUS_RX_READY_BIT));
}

static void test_watchdog_and_button_reset(void **state) {
    struct jig *jig = *state;
    struct wires *wires = &jig->board.wires;
    jig_wait(jig, wires_ticks(wires, 15e-6));
    assert_true(jig->puppet->reset);
    assert_false(jig_status(jig, STATUS_RESTARTED_BIT));
    jig_write(jig, REG_INDICATORS, 0xF);
    jig_write(jig, REG_WATCHDOG, 0);
    jig_wait(jig, (1 << WATCHDOG_LOG2_TICKS) - 20);
    assert_int_equal(jig_read(jig, REG_WATCHDOG_TICKS), (1 << WATCHDOG_LOG2_TICKS) - 1024);
    const uint32_t leds = PIN_LED_ALIVE | PIN_LED_SIGNAL | PIN_LED_FAULT;
    assert_int_equal(wires->levels & leds, leds);

    jig_wait(jig, 30);
    assert_true(jig->puppet->reset);
    assert_int_equal(wires->levels & (leds | PIN_FAULT), PIN_FAULT);
    assert_true(jig_status(jig, STATUS_RESTARTED_BIT));

    wires_drive(wires, PIN_BUTTON, true);
    jig_wait(jig, 10);
    assert_true(jig->puppet->reset);
    wires_drive(wires, PIN_BUTTON, false);
    assert_false(jig_status(jig, STATUS_RESTARTED_BIT));
}

static void test_a_missing_adc_is_a_fault_until_it_is_plugged_in(void **state) {
    struct jig *jig = *state;
    const uint32_t watch = jig->adc->device.watch;
    jig->adc->device.watch = 0;
    jig->board.wires.levels |= PIN_ADC_SIN | PIN_ADC_COS;
    while (!jig_status(jig, STATUS_ADC_FAULT_BIT)) {
        assert_false(jig_status(jig, STATUS_ADC_READY_BIT));
        jig_wait(jig, 1000);
    }
    jig_write(jig, REG_LAST_TICK, 200);
    jig_write(jig, REG_CONTROL, 1 << CONTROL_RUN_BIT);
    jig_wait(jig, 1000);
    assert_int_equal(jig_read(jig, REG_FIFO_HEAD), 0);

    while (!wires_high(&jig->board.wires, PIN_ADC_CS_N)) {
        jig_wait(jig, 1);
    }
    jig->adc->device.watch = watch;
    jig_wait_for_adc(jig);
    assert_false(jig_status(jig, STATUS_ADC_FAULT_BIT));
}

static void pull_cos_up(struct device *device, struct wires *wires, uint32_t changed) {
    (void)device, (void)changed;
    wires_drive(wires, PIN_ADC_COS, true);
}

static void test_an_open_cos_line_is_a_fault_until_it_is_mended(void **state) {
    struct jig *jig = *state;
    static struct device open_line = {.step = pull_cos_up, .watch = PIN_ADC_COS, .wake = NEVER};
    board_attach(&jig->board, &open_line);
    wires_drive(&jig->board.wires, PIN_ADC_COS, true);
    while (!jig_status(jig, STATUS_ADC_FAULT_BIT)) {
        assert_false(jig_status(jig, STATUS_ADC_READY_BIT));
        jig_wait(jig, 1000);
    }
    open_line.watch = 0;
    jig_wait_for_adc(jig);
}

int main(int argc, char **argv) {
    struct CMUnitTest tests[] = {
        cmocka_unit_test(test_ram_keeps_every_word),
        cmocka_unit_test(test_uart_sends_all_that_it_had_room_for),
        cmocka_unit_test(test_uart_queues_bytes_but_no_glitch_or_break),
        cmocka_unit_test(test_watchdog_and_button_reset),
        cmocka_unit_test(test_a_missing_adc_is_a_fault_until_it_is_plugged_in),
        cmocka_unit_test(test_an_open_cos_line_is_a_fault_until_it_is_mended),
    };
    return jig_main(argc, argv, tests, sizeof tests / sizeof *tests);
}
