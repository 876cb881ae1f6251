/* Takes the place of sw/firmware/core/hardware.h, so that the firmware runs under sanitizers. */
#ifndef FIRMWARE_HARDWARE_H
#define FIRMWARE_HARDWARE_H

#include <stdbool.h>
#include <stdint.h>

#include "registers.h"
#include "sw/lib/subnyq.h"

#define HOT
#define RARE
#define USUALLY(condition) __builtin_expect((condition), true)

uint32_t reg_read(unsigned number);
void reg_write(unsigned number, uint32_t value);
const struct subnyq_sample *fifo_ring(void);
static inline const uint8_t *rom_bytes(void) {
    static const uint8_t zeros[ROM_BYTES];
    return zeros;
}
uint32_t interrupts_hold(void);
void interrupts_restore(uint32_t held);
uint32_t stack_high_water(void);

#endif
