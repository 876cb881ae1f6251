#include "sw/firmware/drivers/indicators.h"

#include <hardware.h>

#include "sw/firmware/drivers/clock.h"
#include "sw/lib/protocol/flags.h"

enum {
    ALIVE = 1 << INDICATOR_ALIVE_BIT,
    BLINK_LOG2_TICKS = 24
};

static uint32_t shown;

static void show(uint32_t indicators) {
    shown = indicators;
    reg_write(REG_INDICATORS, indicators);
}

void indicators_show(uint32_t flags) {
    show((shown & ALIVE) | (flags & SUBNYQ_NO_SIGNAL ? 0 : 1u << INDICATOR_SIGNAL_BIT) |
         (flags & FLAGS_UNTRUSTED ? 1u << INDICATOR_FAULT_BIT : 1u << INDICATOR_TRUSTED_BIT));
}

void indicators_poll(void) {
    uint32_t alive = clock_now() & 1u << BLINK_LOG2_TICKS ? 0 : ALIVE;
    if (alive != (shown & ALIVE)) {
        uint32_t held = interrupts_hold();
        show(shown ^ ALIVE);
        interrupts_restore(held);
    }
}
