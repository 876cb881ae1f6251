/* Brings a log whose time stamps jitter onto even steps of time.
 *
 * Either the stamps are true, or the controller sampled on a steady clock and only the stamps are
 * off. The wrong view turns jitter into violent acceleration, so the smoother motion is taken. */
#ifndef HOST_FILES_JITTER_H
#define HOST_FILES_JITTER_H

#include <stddef.h>

#include "sw/client/error.h"

struct jitter {
    bool stamps_are_true;
    bool stays_rough;    /* as errors of timing that are left would make it */
    size_t missing_rows; /* on the steady clock */
    double largest;      /* distance of a stamp from the clock, or of a step from the mean, in s */
};

/* `stamps` are in seconds from 0, never fall, and end above 0. Replaces `*positions`, which is from
 * malloc(), by values at even steps over the same time. Fails at a gap. */
bool jitter_remove(const double *stamps, double **positions, size_t *count, struct jitter *found,
                   struct error *error);

#endif
