/* What to tell the user about a fit. */
#ifndef HOST_HARMONICS_VERDICT_TEXT_H
#define HOST_HARMONICS_VERDICT_TEXT_H

#include "sw/host/harmonics/harmonics.h"

struct verdict_text {
    const char *cause, *cure;
};

/* For any verdict but HARMONICS_FOUND. */
const struct verdict_text *verdict_text(enum harmonics_verdict verdict);

/* A line of a summary, for a fit with `has_one_speed`. */
extern const char ONE_SPEED_CAUTION[];

#endif
