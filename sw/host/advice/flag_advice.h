/* The status flags in plain words. docs/status.md has the full rules. */
#ifndef HOST_ADVICE_FLAG_ADVICE_H
#define HOST_ADVICE_FLAG_ADVICE_H

#include "sw/lib/protocol/flags.h"

struct flag_advice {
    const char *meaning, *cure;
};

/* By bit number. */
extern const struct flag_advice flag_advice[];

#endif
