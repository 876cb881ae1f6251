/* Keeps BURST_SAMPLES consecutive pairs of ADC codes around a trigger. */
#ifndef FIRMWARE_BURST_H
#define FIRMWARE_BURST_H

#include "sw/lib/protocol/protocol.h"
#include "sw/lib/subnyq.h"

extern bool burst_is_listening;

/* The request must be in range. */
void burst_arm(const struct burst_request *request);

/* `first` is at most BURST_SAMPLES - BURST_PART_SAMPLES. */
void burst_read(uint32_t first, struct burst_part *part);

/* For the interrupt, while it is listening: samples, with the state after them and their flags. */
void burst_add(const struct subnyq_sample *samples, uint32_t count,
               const struct subnyq_state *state, uint32_t flags);

/* Declares that samples were missed. Call it with interrupts held. */
void burst_interrupted(void);

#endif
