/* All that the firmware asks of the core and the bus. Host tests put another in its place. */
#ifndef FIRMWARE_HARDWARE_H
#define FIRMWARE_HARDWARE_H

#include <stdbool.h>
#include <stdint.h>

#include "registers.h"
#include "stack.h"
#include "sw/lib/subnyq.h"

/* For code that runs on every batch. It is linked together, so that it shares no cache line. */
#define HOT __attribute__((hot))
/* For what such code seldom calls, which must stay out of its way. */
#define RARE __attribute__((cold, noinline))
#define USUALLY(condition) __builtin_expect((condition), true)

enum {
    MSTATUS_INTERRUPTS = 1 << 3
};

static inline uint32_t reg_read(unsigned number) {
    return ((volatile uint32_t *)REG_BASE)[number];
}

static inline void reg_write(unsigned number, uint32_t value) {
    ((volatile uint32_t *)REG_BASE)[number] = value;
}

static inline const struct subnyq_sample *fifo_ring(void) {
    return (const struct subnyq_sample *)FIFO_BASE;
}

/* The ROM's second repeat, since its first starts at the null pointer. */
static inline const uint8_t *rom_bytes(void) {
    return (const uint8_t *)(ROM_BASE + ROM_BYTES);
}

/* Returns what interrupts_restore() needs. The FIFO covers only a short time without them. */
static inline uint32_t interrupts_hold(void) {
    uint32_t status;
    __asm__ volatile("csrrci %0, mstatus, %1" : "=r"(status) : "i"(MSTATUS_INTERRUPTS) : "memory");
    return status & MSTATUS_INTERRUPTS;
}

static inline void interrupts_restore(uint32_t held) {
    __asm__ volatile("csrs mstatus, %0" : : "r"(held) : "memory");
}

/* The most that the stack has held, in bytes. */
static inline uint32_t stack_high_water(void) {
    extern const uint32_t stack_paint;
    const uint32_t *word = (const uint32_t *)STACK_BOTTOM;
    while (*word == stack_paint) {
        word++;
    }
    return (uint32_t)(STACK_TOP - (uintptr_t)word);
}

#endif
