#include "sw/firmware/drivers/clock.h"

#include "sw/firmware/drivers/build.h"

/* Each restart loses the counter's unreadable low bits, so restarts are kept this far apart. */
enum {
    FEED_TICKS = 1 << 16
};

static uint32_t fed_at;

uint32_t clock_now(void) {
    return fed_at + reg_read(REG_WATCHDOG_TICKS);
}

bool clock_has_passed(uint32_t since, uint32_t microseconds) {
    return clock_now() - since >= microseconds * build_clock_mhz();
}

void clock_feed_watchdog(void) {
    uint32_t ticks = reg_read(REG_WATCHDOG_TICKS);
    if (ticks >= FEED_TICKS) {
        reg_write(REG_WATCHDOG, 0);
        fed_at += ticks;
    }
}
