/* Watches the ring that the two channels draw: the count is right only while it goes round the
 * origin. Samples on the known ring need no more than a look. Once one leaves it, their path is
 * examined until a whole turn is back on one ring. docs/health.md gives the rules. */
#ifndef SUBNYQ_RING_H
#define SUBNYQ_RING_H

#include "../protocol/settings.h"
#include "line.h"
#include "loop.h"
#include "pace.h"
#include "phase.h"

/* Read `flags`, `band` and `pace`; the rest is private. */
struct ring {
    uint32_t flags;     /* those of FLAGS_UNCOUNTABLE that stand: the track must be lost */
    bool is_calm;       /* there is nothing to examine */
    bool is_thin;       /* the last whole turn's magnitudes differ by a factor of 2 */
    uint16_t phase;     /* of the latest sample within the band */
    struct span band;   /* of magnitudes: the last whole turn's, with leeway; empty at first */
    int32_t unevenness; /* noise may take a sample of an uneven ring so much further */
    struct span turn;   /* those of the present turn */
    uint32_t octants;   /* that it has visited */
    struct pace pace;

    int32_t stuck_band, clipped_from; /* in 256ths of the amplitude; a code */
    struct standstill {
        int32_t sin, cos;
        uint32_t since;
        bool is_judged, is_unplugged;
    } standstill;
    struct loop loop;
    struct line lines[2];
};

void ring_configure(struct ring *ring, const struct settings *settings);

/* Begins a new track. */
void ring_start(struct ring *ring);

/* For a processor with time for every sample: all of the following, for the sample with this number
 * and the track up to it. Returns the flags that stand, and any cause that has just been found. */
uint32_t ring_observe(struct ring *ring, const struct subnyq_sample *sample, uint32_t number,
                      const struct subnyq_state *track);

/* These take any selection of the samples, in their order. The caller keeps `pace` up. */

/* Returns whether the sample is worth examining. */
bool ring_look(struct ring *ring, const struct subnyq_sample *sample, uint32_t number);

void ring_examine(struct ring *ring, const struct subnyq_sample *sample, uint32_t number);

#endif
