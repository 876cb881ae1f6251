/* A rough clock for the main loop, kept by the watchdog's counter. It runs up to 2 % slow. */
#ifndef FIRMWARE_CLOCK_H
#define FIRMWARE_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

/* In clock ticks; wraps. */
uint32_t clock_now(void);

bool clock_has_passed(uint32_t since, uint32_t microseconds);

/* Keeps the watchdog from restarting the system. */
void clock_feed_watchdog(void);

#endif
