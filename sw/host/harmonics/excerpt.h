/* Keeps as much of a track as the fit needs, in fixed memory: little of a rest, fewer samples of a
 * slow motion, and of a long track only runs that are spread evenly over it. */
#ifndef HOST_HARMONICS_EXCERPT_H
#define HOST_HARMONICS_EXCERPT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    EXCERPT_RUN_POINTS = 4096,
    EXCERPT_POINTS = 16 * EXCERPT_RUN_POINTS
};

struct excerpt_point {
    double time;       /* samples */
    double position;   /* periods */
    bool follows_hole; /* motion was left out before it */
};

/* Starts as all zeros. Read `points` and `count`. It takes 1.5 MiB, so keep it off the stack. */
struct excerpt {
    size_t count;
    struct excerpt_point points[EXCERPT_POINTS];

    uint64_t samples;
    size_t run_start;     /* the points from here on are still being gathered */
    unsigned coarseness;  /* how often their spacing has doubled */
    uint64_t runs;        /* that were complete, kept or not */
    unsigned thinning;    /* one run in 2^thinning is kept */
    bool has_dropped_run; /* since the latest point */
};

/* Takes every sample in turn. The fraction of `position` must be the signal's phase, in periods.
 * A sample is trusted if its phase was measured, not predicted, and its count is not in doubt. */
void excerpt_add(struct excerpt *excerpt, double position, bool trusted);

/* Passes over the samples before this one, as if they were not trusted. */
void excerpt_skip_to(struct excerpt *excerpt, uint64_t sample);

#endif
