/* Keeps the gateware's phase table in line with the settings harmonic-1 to harmonic-8. While
 * samples are tracked it gets there in steps that are too small to cause a slip. */
#ifndef FIRMWARE_PHASE_TABLE_H
#define FIRMWARE_PHASE_TABLE_H

#include "sw/lib/protocol/settings.h"

/* The settings must have passed phase_error_check(). The first call must come before any sample. */
void phase_table_configure(const struct settings *settings);

/* Puts the whole correction in force at once, unless samples are being taken. */
void phase_table_settle(void);

/* Does a short piece of the work, if there is any. */
void phase_table_poll(void);

bool phase_table_is_changing(void);

#endif
