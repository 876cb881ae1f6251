/* Changes of the mark and trigger inputs: finds the position at each, between two samples.
 * All but edges_poll() are for the interrupt, where `tracked` counts samples since the start. */
#ifndef FIRMWARE_EDGES_H
#define FIRMWARE_EDGES_H

#include "sw/lib/subnyq.h"

struct edge {
    uint64_t sample; /* the last main sample before the edge */
    uint32_t ticks;  /* from that sample to the edge */
    int64_t position;
    uint16_t phase; /* of the corrected signal; as good as the latest sample, see `flags` */
    const struct subnyq_state *state; /* at the main sample after the edge, which is the latest */
    uint32_t flags;                   /* of the samples around it */
    bool of_trigger, of_mark;
    bool rising; /* the mark; the trigger only rises */
};

void edges_start(uint32_t period_ticks);

/* How many more samples must be tracked before the next edge can be placed; `most` at most. */
uint32_t edges_distance(uint32_t tracked, uint32_t most);

/* Takes the next edge that lies just before the latest sample, whose number and phase are given.
 * Fills in all of `edge` but `state` and `flags`, which must be set. Returns false if there is
 * none. */
bool edges_take(struct edge *edge, uint32_t tracked, uint64_t sample, uint16_t phase);

/* Whether edges have been dropped since the last call. */
bool edges_were_missed(void);

/* Drops the waiting edges, whose samples were missed. */
void edges_discard(void);

/* Renews the interrupt's allowance, so that a chattering input cannot starve the main loop. */
void edges_poll(void);

#endif
