/* The gateware's corrections and thresholds, and the watch on the signal. For the main loop. */
#ifndef FIRMWARE_CONDITIONING_H
#define FIRMWARE_CONDITIONING_H

#include "sw/lib/protocol/settings.h"

/* Refuses settings that contradict each other. */
bool conditioning_check(const struct settings *settings, struct refusal *refusal);

void conditioning_configure(const struct settings *settings);

/* Writes the calibration in use into the settings. */
void conditioning_export(struct settings *settings);

/* As in struct board_info. */
void conditioning_measured(int32_t measured[4]);

/* The mean of so many of the latest samples, which must have been taken, in millionths of full
 * scale. */
#define CONDITIONING_AMPLITUDE_SAMPLES 16
uint32_t conditioning_amplitude(void);

/* Call before each start of sampling, while it is stopped. */
void conditioning_start(void);

/* Does a short step of background work. */
void conditioning_poll(void);

#endif
