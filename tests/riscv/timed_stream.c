/* Lights the fault LED for as long as the main loop works on rows, and makes that loop rest between
 * turns. Near the top rate it has little time to push the interrupt out of the cache, and the
 * plan's reserve pays for what it does. */
#define stream_poll untimed_poll
#include "sw/firmware/application/stream.c" // NOLINT(bugprone-suspicious-include)
#undef stream_poll

enum {
    REST_TURNS = 8000
};

/* In a fixed place, where it pushes none of the interrupt's loops out of the cache. */
__attribute__((noinline, section(".text.start"))) static void rest(void) {
    for (int i = 0; i < REST_TURNS && !(reg_read(REG_STATUS) & 1u << STATUS_RX_READY_BIT); i++) {
    }
}

void stream_poll(void);

void stream_poll(void) {
    uint32_t held = interrupts_hold();
    reg_write(REG_INDICATORS, 1 << INDICATOR_TRUSTED_BIT | 1 << INDICATOR_FAULT_BIT);
    untimed_poll();
    reg_write(REG_INDICATORS, 1 << INDICATOR_TRUSTED_BIT);
    interrupts_restore(held);
    rest();
}
