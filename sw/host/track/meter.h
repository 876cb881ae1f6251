/* Turns a recording's pairs into phases, as the gateware does on a board, but in floating point, so
 * that no scaling clips. It keeps what the checks of the signal need until the rows are made. */
#ifndef HOST_TRACK_METER_H
#define HOST_TRACK_METER_H

#include "sw/host/harmonics/series.h"
#include "sw/host/track/drift.h"
#include "sw/host/track/ellipse_fit.h"
#include "sw/host/track/pair_source.h"
#include "sw/host/track/polar.h"
#include "sw/host/track/unwrap_types.h"

/* Levels in the settings count a recording's amplitude as this share of full scale. */
#define METER_NOMINAL_SHARE 0.8
/* In codes and magnitudes it has this share, which is that of a 1 Vpp encoder on a board. */
#define METER_CODE_SHARE 0.6F

struct meter_setup {
    struct pair_source source;
    const struct settings *settings;
    struct ring_shape shape;
    bool follows_drift;
    double full_scale;     /* of the recorder, in the source's unit; 0 if not known */
    uint32_t longest_leap; /* of the amplitude, in samples, before it is the new level */
    uint32_t stride;       /* a steady signal is examined at one sample in so many */
    const struct correction *correction; /* or NULL */
};

/* Consecutive samples. */
struct meter_group {
    struct polar polar;                         /* its phases are whole words */
    float sin[POLAR_POINTS], cos[POLAR_POINTS]; /* centred, and each scaled to an amplitude of 1 */
    bool is_steady; /* the amplitude is as it was, and nothing is amiss */
    uint32_t flags;
};

/* Read `drift.wander`; the rest is private. */
struct meter {
    struct meter_setup setup;
    float faint, loud, level, unrest;
    uint32_t leap; /* samples in a row that were off the level */
    bool has_signal;
    uint64_t groups;
    uint32_t chance;
    struct drift drift;
    struct meter_group group[UNWRAP_LAG / POLAR_POINTS];
};

/* The source of the phases. `meter` need not be cleared. */
struct phase_source meter_open(struct meter *meter, const struct meter_setup *setup);

/* That of a sample which the sink of unwrap() has been given just now. */
static inline const struct meter_group *meter_group_of(const struct meter *meter, uint64_t sample) {
    return &meter->group[sample % UNWRAP_LAG / POLAR_POINTS];
}

/* The sample at this place in a group, as a board would have it. Returns false if its codes would
 * be out of range. */
bool meter_sample(const struct meter_group *group, size_t place, struct subnyq_sample *sample);

#endif
