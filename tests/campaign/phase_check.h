/* Packs a track into phase rows as the firmware does, and holds what a host makes of them against
 * the tracker's own positions. */
#ifndef TESTS_CAMPAIGN_PHASE_CHECK_H
#define TESTS_CAMPAIGN_PHASE_CHECK_H

#include "sw/lib/protocol/protocol.h"
#include "sw/lib/subnyq.h"

/* Start it zeroed, and keep it from one track to the next. */
struct phase_check {
    struct phase_row packed;
    uint32_t flags_before; /* of the phase row before */
    int64_t positions[PHASE_ROW_SAMPLES + 1];
    /* Of the samples that the tracker trusted: all, those that the host does not, and those that it
     * trusts at another position. */
    uint64_t samples, unsure, wrong;
};

/* `number` counts from 0 in each track. */
void phase_check_add(struct phase_check *check, unsigned number, uint16_t phase,
                     const struct subnyq_state *state, uint32_t flags);

#endif
