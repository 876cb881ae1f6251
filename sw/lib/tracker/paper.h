/* The generalized algorithm of Buckner, Reed and Aylor. Read this first: all else in this folder
 * makes it fast, or checks it. docs/tracking.md is the guide. */
#ifndef SUBNYQ_TRACKER_PAPER_H
#define SUBNYQ_TRACKER_PAPER_H

#include "steps.h"

/* difference[0] is the position, whose low 16 bits are the phase, and difference[n] is its nth
 * backward difference. Takes them on to the sample that has this phase, up to difference[order],
 * which is the residual. That is exact while the true residual is under half a period. */
void paper_step(uint32_t *difference, unsigned order, uint32_t phase);

#endif
