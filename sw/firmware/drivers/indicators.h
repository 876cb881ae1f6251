/* The LEDs and the fault pin. */
#ifndef FIRMWARE_INDICATORS_H
#define FIRMWARE_INDICATORS_H

#include <stdint.h>

/* Shows the status flags of the latest samples. Call it with interrupts held. */
void indicators_show(uint32_t flags);

/* Blinks the alive LED. For the main loop. */
void indicators_poll(void);

#endif
