/* The driver of subnyq_core, on plain memory in place of the core. That works since no register is
 * both read and written. examples/litex runs it on the gateware. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "subnyq_registers.h"
#include "sw/driver/subnyq_core.h"

enum {
    FRAME_TICKS = 40,
    READY = 1 << SUBNYQ_STATUS_ADC_READY_BIT,
    UNTRUSTED = SUBNYQ_UNSURE | SUBNYQ_LOST,
    BEND = 3, /* the position at sample n is BEND * n * n steps */
};

static const struct subnyq_core_config plain = {.period_ticks = 480, .batch = 8, .order = 2};
static struct {
    uint32_t registers[SUBNYQ_FIFO_WORD];
    struct subnyq_sample ring[SUBNYQ_FIFO_DEPTH];
} memory;
static struct subnyq_core core;
static uint32_t taken;

static int power_up(void **state) {
    (void)state;
    memset(&memory, 0, sizeof memory);
    memset(&core, 0xA5, sizeof core);
    memory.registers[SUBNYQ_REG_VERSION] = SUBNYQ_VERSION_MAGIC | SUBNYQ_MAP_VERSION;
    memory.registers[SUBNYQ_REG_BUILD] = 48 | FRAME_TICKS << SUBNYQ_BUILD_FRAME_TICKS_LSB;
    memory.registers[SUBNYQ_REG_STATUS] = READY;
    taken = 0;
    return 0;
}

static enum subnyq_core_result start(struct subnyq_core_config config) {
    return subnyq_core_start(&core, &memory, &config, &SUBNYQ_CORE_UNCORRECTED);
}

static uint32_t take_and_service(uint32_t count, uint32_t overflow) {
    for (; count != 0; count--, taken++) {
        memory.ring[taken % SUBNYQ_FIFO_DEPTH] =
            (struct subnyq_sample){.word = (uint16_t)(BEND * taken * taken), .magnitude = 10000};
    }
    memory.registers[SUBNYQ_REG_FIFO_HEAD] = (taken & UINT16_MAX) | overflow;
    return subnyq_core_service(&core);
}

static bool vouches(void) {
    return memory.registers[SUBNYQ_REG_INDICATORS] == 1U << SUBNYQ_INDICATOR_TRUSTED_BIT;
}

static void test_a_refusal_names_its_cause_and_changes_nothing(void **state) {
    (void)state;
    const struct subnyq_core before = core;
    const struct {
        struct subnyq_core_config config;
        enum subnyq_core_result result;
    } cases[] = {
        {{.period_ticks = FRAME_TICKS - 1, .batch = 1}, SUBNYQ_CORE_BAD_PERIOD},
        {{.period_ticks = (1 << 20) + 1, .batch = 1}, SUBNYQ_CORE_BAD_PERIOD},
        {{.period_ticks = FRAME_TICKS, .batch = 1, .witness_every = 1}, SUBNYQ_CORE_BAD_PERIOD},
        {{.period_ticks = 480, .batch = 0}, SUBNYQ_CORE_BAD_CONFIG},
        {{.period_ticks = 480, .batch = 129}, SUBNYQ_CORE_BAD_CONFIG},
        {{.period_ticks = 480, .batch = 1, .witness_every = 256}, SUBNYQ_CORE_BAD_CONFIG},
        {{.period_ticks = 480, .batch = 1, .order = SUBNYQ_ORDER_MAX + 1}, SUBNYQ_CORE_BAD_CONFIG},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(start(cases[i].config), cases[i].result);
    }
    memory.registers[SUBNYQ_REG_STATUS] = 0;
    assert_int_equal(start(plain), SUBNYQ_CORE_ADC_NOT_READY);
    memory.registers[SUBNYQ_REG_VERSION] = UINT32_MAX;
    assert_int_equal(start(plain), SUBNYQ_CORE_NOT_FOUND);
    assert_memory_equal(&core, &before, sizeof core);
    assert_int_equal(memory.registers[SUBNYQ_REG_CONTROL], 0);
}

static void test_it_tracks_across_the_ends_of_the_ring_and_the_count(void **state) {
    (void)state;
    assert_int_equal(start(plain), SUBNYQ_CORE_OK);
    assert_true(take_and_service(0, 0) & SUBNYQ_UNSURE);
    assert_false(vouches());
    take_and_service(100, 0);
    for (uint32_t count = 0; taken < 70000; count = (count + 37) % (SUBNYQ_FIFO_DEPTH + 1)) {
        assert_false(take_and_service(count, 0) & UNTRUSTED);
        assert_true(vouches());
        assert_int_equal(core.tracker.state.position, (int64_t)BEND * (taken - 1) * (taken - 1));
        assert_int_equal(memory.registers[SUBNYQ_REG_FIFO_TAIL], taken & UINT16_MAX);
    }
}

static void test_an_overflow_is_lost_until_a_preset(void **state) {
    (void)state;
    start(plain);
    take_and_service(100, 0);
    assert_true(take_and_service(300, 1U << SUBNYQ_FIFO_OVERFLOW_BIT) & SUBNYQ_LOST);
    assert_int_equal(core.samples, taken);
    assert_int_equal(memory.registers[SUBNYQ_REG_FIFO_TAIL],
                     taken | 1U << SUBNYQ_FIFO_OVERFLOW_BIT);
    assert_true(take_and_service(0, 0) & SUBNYQ_LOST);
    assert_true(take_and_service(100, 0) & SUBNYQ_LOST);
    assert_false(vouches());
    subnyq_preset(&core.tracker, 0);
    assert_false(take_and_service(10, 0) & UNTRUSTED);
}

static void test_a_fault_or_a_stop_is_unsure(void **state) {
    (void)state;
    start(plain);
    take_and_service(100, 0);
    const unsigned faults[] = {SUBNYQ_STATUS_ADC_FAULT_BIT, SUBNYQ_STATUS_OUT_OF_SYNC_BIT};
    for (size_t i = 0; i < 2; i++) {
        memory.registers[SUBNYQ_REG_STATUS] = READY | 1U << faults[i];
        assert_true(take_and_service(0, 0) & SUBNYQ_UNSURE);
        memory.registers[SUBNYQ_REG_STATUS] = READY;
        assert_false(take_and_service(1, 0) & UNTRUSTED);
    }
    subnyq_core_stop(&core);
    assert_false(vouches());
    assert_true(take_and_service(0, 0) & SUBNYQ_UNSURE);
}

static void test_a_correction_goes_to_the_bank_that_is_not_in_use(void **state) {
    (void)state;
    start(plain);
    for (int16_t gain = 16000; gain < 16003; gain++) {
        const uint32_t before = memory.registers[SUBNYQ_REG_CONTROL];
        subnyq_core_correct(&core, &(struct subnyq_core_correction){.gain = gain});
        const uint32_t control = memory.registers[SUBNYQ_REG_CONTROL];
        const uint32_t bank = control >> SUBNYQ_CONTROL_BANK_BIT;
        assert_int_equal(control ^ before, 1U << SUBNYQ_CONTROL_BANK_BIT);
        assert_int_equal(memory.registers[SUBNYQ_REG_BANKS + bank * SUBNYQ_BANK_WORDS], gain);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(test_a_refusal_names_its_cause_and_changes_nothing, power_up),
        cmocka_unit_test_setup(test_it_tracks_across_the_ends_of_the_ring_and_the_count, power_up),
        cmocka_unit_test_setup(test_an_overflow_is_lost_until_a_preset, power_up),
        cmocka_unit_test_setup(test_a_fault_or_a_stop_is_unsure, power_up),
        cmocka_unit_test_setup(test_a_correction_goes_to_the_bank_that_is_not_in_use, power_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
