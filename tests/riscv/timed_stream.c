/* Lights the fault LED for as long as the main loop works on rows, and makes that loop rest between
 * turns. Near the top rate it has little time to push the interrupt out of the cache, and the
 * plan's reserve pays for what it does. */
#include <hardware.h>

enum {
    REST_TURNS = 8000
};

void real_poll(void) __asm__("__real_stream_poll");
void timed_poll(void) __asm__("__wrap_stream_poll");

void timed_poll(void) {
    uint32_t held = interrupts_hold();
    reg_write(REG_INDICATORS, 1 << INDICATOR_TRUSTED_BIT | 1 << INDICATOR_FAULT_BIT);
    real_poll();
    reg_write(REG_INDICATORS, 1 << INDICATOR_TRUSTED_BIT);
    interrupts_restore(held);
    for (int i = 0; i < REST_TURNS && !(reg_read(REG_STATUS) & 1u << STATUS_RX_READY_BIT); i++) {
    }
}
