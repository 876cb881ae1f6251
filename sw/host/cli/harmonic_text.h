/* A size and an angle, as settings of UNIT_HARMONIC hold them. */
#ifndef HOST_CLI_HARMONIC_TEXT_H
#define HOST_CLI_HARMONIC_TEXT_H

#include "sw/host/cli/quantity.h"

/* Takes "1.5deg@90deg". `highest` is the setting's. Failures are usage errors. */
bool harmonic_parse(const char *text, int64_t highest, int64_t *value, struct error *error);

struct short_text harmonic_format(int64_t value);

#endif
