/* The fault delay: which flags the fault pin, the LEDs and the controller outputs are shown.
 * Call these with interrupts held. */
#ifndef FIRMWARE_FAULT_H
#define FIRMWARE_FAULT_H

#include <stdbool.h>
#include <stdint.h>

/* Beside the status flags: the outputs are to coast through a disturbance, and raise no error. */
#define FAULT_TOLERANT (1u << 24)

/* In samples; 0 for none. */
void fault_set_delay(uint32_t samples);

bool fault_is_delayed(void);

/* Ends the tolerance, until a sample is beyond doubt. */
void fault_end_tolerance(void);

/* Takes the flags of the latest samples, and whether the last of them, number `sample`, is in
 * doubt. Returns the flags to show. While a doubt lasts, call it after every batch. */
uint32_t fault_filter(uint32_t flags, bool in_doubt, uint32_t sample);

#endif
