/* Exact ratios, as settings of UNIT_FRACTION hold them: numerator * 2^32 + denominator, reduced. */
#ifndef HOST_CLI_FRACTION_H
#define HOST_CLI_FRACTION_H

#include "sw/host/cli/quantity.h"

/* Takes "16", "12.5" or "20000/21". */
bool fraction_parse(const char *text, int64_t *value, struct error *error);

struct short_text fraction_format(int64_t value);

#endif
