/* Lights the fault LED for as long as the main loop works on rows. */
#include <hardware.h>

void real_poll(void) __asm__("__real_stream_poll");
void timed_poll(void) __asm__("__wrap_stream_poll");

void timed_poll(void) {
    uint32_t held = interrupts_hold();
    reg_write(REG_INDICATORS, 1 << INDICATOR_TRUSTED_BIT | 1 << INDICATOR_FAULT_BIT);
    real_poll();
    reg_write(REG_INDICATORS, 1 << INDICATOR_TRUSTED_BIT);
    interrupts_restore(held);
}
