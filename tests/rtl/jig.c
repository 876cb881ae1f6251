#include "tests/rtl/jig.h"

#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/inputs/noise.h"

static void *library;
static const struct adc_model *model;

/* Some pairs are small, and some beyond the ADC's range. */
static double complex hashed_pair(struct analog *input, const struct low_pass *filter,
                                  double time) {
    (void)filter;
    const struct jig *jig = (const struct jig *)input;
    const uint64_t tick = (uint64_t)llround(time * jig->board.wires.clock_hz);
    return noise_pair(1, tick) * (noise_bits(2, tick) % 8 == 0 ? 0.002 : 0.5);
}

static int power_up(void **state) {
    static uint32_t seed;
    struct jig *jig = calloc(1, sizeof *jig);
    *state = jig;
    assert_non_null(jig);
    jig->input.at = hashed_pair;
    jig->puppet = dlsym(library, "subnyq_puppet");
    board_power_up(&jig->board, dlsym(library, "subnyq_gateware"),
                   (struct power_up){.seed = ++seed});
    jig->adc = adc_create(model, &jig->front_end, &jig->input);
    jig->front_end.noise = 0;
    uart_init(&jig->uart);
    board_attach(&jig->board, &jig->adc->device);
    board_attach(&jig->board, &jig->uart.to_board.device);
    board_attach(&jig->board, &jig->uart.from_board.device);
    return 0;
}

static int power_down(void **state) {
    struct jig *jig = *state;
    board_power_down(&jig->board);
    free(jig->adc);
    free(jig);
    return 0;
}

int jig_main(int argc, char **argv, struct CMUnitTest *tests, size_t count) {
    library = argc == 3 ? dlopen(argv[1], RTLD_NOW) : NULL;
    model = library ? adc_model_named(argv[2]) : NULL;
    if (!model) {
        fprintf(stderr, "usage: %s CONFIGURATION-puppet.so ADC\n", argv[0]);
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < count; i++) {
        tests[i].setup_func = power_up;
        tests[i].teardown_func = power_down;
    }
    return _cmocka_run_group_tests(argv[1], tests, count, NULL, NULL);
}

uint64_t jig_tick(const struct jig *jig) {
    return jig->board.wires.tick;
}

void jig_wait(struct jig *jig, uint64_t ticks) {
    struct error error;
    if (!board_run(&jig->board, jig_tick(jig) + ticks, &error)) {
        fail_msg("%s", error.message);
    }
}

void jig_wait_for_adc(struct jig *jig) {
    while (!jig_status(jig, STATUS_ADC_READY_BIT)) {
        assert_true(jig_tick(jig) < jig->board.wires.clock_hz / 10);
        jig_write(jig, REG_WATCHDOG, 0);
        jig_wait(jig, 1000);
    }
    jig->frame_ticks = jig_read(jig, REG_BUILD) >> BUILD_FRAME_TICKS_LSB & 0xFF;
}

static uint32_t transfer(struct jig *jig, bool write, uint32_t address, uint32_t data) {
    const uint64_t longest_reset = 5000;
    const uint64_t deadline = jig_tick(jig) + longest_reset;
    *jig->puppet = (struct puppet){.pending = true, write, address, data};
    while (jig->puppet->pending) {
        assert_true(jig_tick(jig) < deadline);
        jig_wait(jig, 1);
    }
    return jig->puppet->data;
}

uint32_t jig_load(struct jig *jig, uint32_t address) {
    return transfer(jig, false, address, 0);
}

void jig_store(struct jig *jig, uint32_t address, uint32_t data) {
    transfer(jig, true, address, data);
}

uint32_t jig_read(struct jig *jig, unsigned number) {
    return jig_load(jig, REG_BASE + 4 * number);
}

void jig_write(struct jig *jig, unsigned number, uint32_t data) {
    jig_store(jig, REG_BASE + 4 * number, data);
}

bool jig_status(struct jig *jig, unsigned bit) {
    return jig_read(jig, REG_STATUS) >> bit & 1;
}

void jig_start(struct jig *jig, uint32_t period_ticks, unsigned bank) {
    jig_write(jig, REG_CONTROL, 0);
    jig_write(jig, REG_LAST_TICK, period_ticks - 1);
    jig_write(jig, REG_CONTROL, 1 << CONTROL_RUN_BIT | bank << CONTROL_BANK_BIT);
    jig->front_end.armed = true;
    for (uint32_t ticks = 0; jig->front_end.armed; ticks++) {
        assert_true(ticks < 2 * jig->frame_ticks);
        jig_wait(jig, 1);
    }
}

struct subnyq_sample jig_sample(struct jig *jig, uint32_t number) {
    const uint64_t deadline = jig_tick(jig) + (1 << 21);
    while ((int16_t)(jig_read(jig, REG_FIFO_HEAD) - number) <= 0) {
        assert_true(jig_tick(jig) < deadline);
    }
    struct subnyq_sample sample;
    uint32_t words[4] = {0};
    for (uint32_t i = 0; i < 3; i++) {
        words[i] = jig_load(jig, FIFO_BASE + 4 * (4 * (number % FIFO_DEPTH) + i));
    }
    memcpy(&sample, words, sizeof sample);
    return sample;
}

struct codes jig_codes(struct jig *jig, uint64_t ticks) {
    const struct wires then = {.tick = jig->front_end.origin + ticks,
                               .clock_hz = jig->board.wires.clock_hz};
    return front_end_convert(&jig->front_end, &then);
}
