/* The periodic error that the settings harmonic-1 to harmonic-8 describe, in integers:
 *
 *     error = the sum over k of  size[k] * sin(k * measured phase + angle[k])
 *
 * The phase is the one with `reverse` off, so that the settings hold in either direction. */
#ifndef SUBNYQ_PHASE_ERROR_H
#define SUBNYQ_PHASE_ERROR_H

#include "../protocol/settings.h"
#include "phase.h"

#define PHASE_ERROR_CYCLES 8

/* All zeros is no error. Entry i has i + 1 cycles a period. */
struct phase_error {
    uint16_t size[PHASE_ERROR_CYCLES];  /* quarter steps */
    uint16_t angle[PHASE_ERROR_CYCLES]; /* steps */
};

/* Refuses harmonics that together could make the corrected phase stall or run backwards. */
bool phase_error_check(const struct settings *settings, struct refusal *refusal);

/* In the direction that `reverse` sets. The settings must have passed the check. */
void phase_error_from_settings(struct phase_error *error, const struct settings *settings);

/* In steps, at the start of a segment of the phase table. */
int16_t phase_error_at(const struct phase_error *error, unsigned segment);

#endif
