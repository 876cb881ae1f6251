/* Finds a stuck channel. While it keeps its level, the other draws a straight line, and no ellipse
 * contains one. */
#ifndef SUBNYQ_LINE_H
#define SUBNYQ_LINE_H

#include "../subnyq.h"
#include "span.h"

/* The time for which one channel has kept its level. Starts as all zeros. */
struct line {
    struct span own, other;
    int32_t level, latest; /* its smoothed code, and the other's */
    int32_t ends[2];       /* the magnitudes at the low and the high end of the other's span */
    bool has_middle;       /* a sample lies well between them */
    bool was_midway;       /* one has done so since the last sweep */
    bool is_high;          /* the end that it last reached */
    bool has_clipped, is_stuck;
    unsigned samples, sweeps;
};

/* The more reason there is to expect a line, the less of one will do. */
enum suspicion {
    SUSPICION_NONE,
    SUSPICION_MOVING,  /* the axis was under way */
    SUSPICION_STALLED, /* and has fallen behind */
};

/* `band` is how far the channel may stray, in codes. Returns whether it is stuck. */
bool line_observe(struct line *line, const struct subnyq_sample *sample, bool of_sin, int32_t band,
                  enum suspicion suspicion);

#endif
