/* Learns an encoder's periodic phase error from its own motion, with no reference, and judges
 * whether it is safe to remove. No I/O. See docs/harmonics.md. */
#ifndef HOST_HARMONICS_HARMONICS_H
#define HOST_HARMONICS_HARMONICS_H

#include "sw/host/harmonics/excerpt.h"
#include "sw/host/harmonics/series.h"
#include "sw/lib/protocol/flags.h"

/* A sample with any of these flags must be left out of the fit. */
#define HARMONICS_UNMEASURED (FLAGS_UNTRUSTED | SUBNYQ_BRIDGED | SUBNYQ_NO_SIGNAL)

/* Less is not worth removing. It is rms, in periods: two steps of the phase. */
#define HARMONICS_LEAST_ERROR (0.01 / 360)

/* In the order in which they are looked for. */
enum harmonics_verdict {
    HARMONICS_SHORT_TRAVEL,
    HARMONICS_HIDDEN,     /* the samples keep to a few phases, or pass the others too slowly */
    HARMONICS_TOO_LARGE,  /* see correction_from_series() */
    HARMONICS_NEGLIGIBLE, /* there is next to nothing to remove */
    HARMONICS_UNCERTAIN,  /* noise hides it, or parts of the track disagree */
    HARMONICS_HARMFUL,    /* what the other parts teach makes one part worse */
    HARMONICS_RIPPLE,     /* it changes along the track, as a ripple of the speed does */
    HARMONICS_FOUND,
};

/* Lengths are rms, in periods. They are known from HARMONICS_NEGLIGIBLE on. */
struct harmonics {
    enum harmonics_verdict verdict;
    struct series error;
    struct correction correction;
    double uncertainty; /* of `error` */
    /* The scatter about a smooth motion, noise included, when each part of the track is corrected
     * by what the others teach. */
    double scatter;
    bool has_one_speed; /* then a speed ripple that repeats every period passes for the error */
    size_t shape;       /* private: of the windows */
};

/* `radius_ripple` is the rms by which the ring's radius changes within a period, as a part of it,
 * or 0 if that is not known. Returns false when out of memory. */
bool harmonics_learn(struct harmonics *harmonics, const struct excerpt *excerpt,
                     double radius_ripple);

/* Calls `visit` for each point that the fit used, in their order, with what the correction and the
 * smooth motion leave of it. The verdict must be HARMONICS_NEGLIGIBLE or later. Returns false when
 * out of memory. */
bool harmonics_visit(const struct harmonics *harmonics, const struct excerpt *excerpt,
                     void (*visit)(void *self, double time, double residual), void *self);

#endif
