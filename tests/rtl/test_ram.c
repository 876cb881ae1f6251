/* test_ram IMAGE BOARD ADC [VARIANT]: runs ram_check.S on the real processor, with its caches. */
#include <stdio.h>

#include "registers.h"
#include "sim/bench.h"

int main(int count, char **arguments) {
    if (count < 4) {
        fputs("usage: test_ram IMAGE BOARD ADC [VARIANT]\n", stderr);
        return 2;
    }
    const struct bench_config config = {.firmware = arguments[1],
                                        .board = arguments[2],
                                        .adc = arguments[3],
                                        .variant = arguments[4],
                                        .boots_from_flash = true};
    static struct bench bench;
    struct encoder encoder = encoder_ideal(motion_ramp(0, 0, 1));
    const struct wires *wires = &bench.board.wires;
    const uint32_t verdicts = PIN_LED_ALIVE | PIN_LED_FAULT;
    struct error error = {0};
    bool runs = bench_open(&bench, &config, &encoder.analog, &error);
    while (runs && !(wires->levels & verdicts) && wires->tick < 1 << WATCHDOG_LOG2_TICKS) {
        runs = board_run(&bench.board, wires->tick + 1000, &error);
    }
    const bool passed = runs && (wires->levels & verdicts) == PIN_LED_ALIVE;
    puts(passed ? "passed" : runs ? "the RAM is wrong, or the check hung" : error.message);
    bench_close(&bench);
    motion_free(&encoder.motion);
    return !passed;
}
