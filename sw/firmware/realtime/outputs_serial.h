/* Sets up the BiSS-C or SSI port. For outputs.c. */
#ifndef FIRMWARE_OUTPUTS_SERIAL_H
#define FIRMWARE_OUTPUTS_SERIAL_H

#include "sw/lib/protocol/settings.h"

bool serial_check(const struct settings *settings, struct refusal *refusal);

/* Disturbs no frame unless one of the port's own settings has changed. */
void serial_configure(const struct settings *settings);

#endif
