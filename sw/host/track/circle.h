/* Finds the circle that a recorded sin/cos pair draws, in one pass and in fixed memory.
 *
 * Means and extremes will not do: an axis may rest for most of a record, cover only an arc, fade,
 * drop out or carry spikes. So circles are fitted to short windows, at every power of two of
 * thinning, and those that fit well vote. Of a long record, only some windows are tried, and
 * those in which the pair begins to move further. */
#ifndef HOST_TRACK_CIRCLE_H
#define HOST_TRACK_CIRCLE_H

#include <stdint.h>

#include "sw/host/track/turns.h"

struct circle {
    struct pair centre;
    double amplitude;
};

enum {
    CIRCLE_BLOCK = 1024,
    CIRCLE_WINDOW = TURN_POINTS,
    CIRCLE_LEVELS = 40,
    CIRCLE_VOTES = 256
};

/* Starts as all zeros. */
struct circle_finder {
    uint64_t samples, count;                          /* in all, and without the dropouts */
    struct pair window[CIRCLE_LEVELS][CIRCLE_WINDOW]; /* level n holds every 2^n-th pair */
    struct circle_watch {
        double extent;     /* about the largest of its windows lately */
        uint64_t awake_to; /* the windows before this one are tried */
    } watch[CIRCLE_LEVELS];
    struct turns turns; /* the windows that draw an ellipse */
    size_t vote_count, weakest;
    struct circle_vote {
        struct circle circle;
        double breadth; /* of the points across their narrowest way, as a variance */
        bool is_swept;  /* they fill an arc, unlike three clusters, which any circle fit takes */
    } vote[CIRCLE_VOTES];
};

void circle_add(struct circle_finder *finder, const double *sines, const double *cosines,
                size_t count);

/* Where the signal is strongest. Returns the breadth of its votes, or 0 if the pairs draw no circle
 * or arc. */
double circle_find(struct circle_finder *finder, struct circle *circle);

/* The circle through `points`, in any order. Returns false unless they go most of the way round. */
bool circle_of_turn(const struct pair *points, size_t count, struct circle *circle);

/* The median pair, and how far from `from` (or, if that is NULL, from it) most pairs lie. */
struct circle circle_of_bulk(const struct circle_finder *finder, const struct pair *from);

/* Whether most pairs keep much the same distance from `centre`. */
bool circle_is_round(const struct circle_finder *finder, struct pair centre);

/* Whether a good part of the pairs lie far outside the circle. */
bool circle_is_left(const struct circle_finder *finder, const struct circle *circle);

/* Whether most pairs lie on a short arc about 0,0, as those of a centred pair that vibrates do. */
bool circle_is_arc_about_zero(const struct circle_finder *finder);

#endif
