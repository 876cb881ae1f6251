#include "tests/riscv/faults.h"

#include <hardware.h>

#include "sw/firmware/drivers/clock.h"
#include "sw/lib/protocol/protocol.h"

void inject(const struct burst_request *request) __asm__("__wrap_burst_arm");

void inject(const struct burst_request *request) {
    if (request->before == INJECT_TRAP) {
        __asm__ volatile(".word 0"); /* `unimp` writes a CSR, which the Lite core allows */
    }
    uint32_t held = request->before == INJECT_HANG ? 0 : interrupts_hold();
    uint32_t began = clock_now();
    while (request->before != INJECT_STALL || clock_now() - began < request->speed) {
    }
    interrupts_restore(held);
}
