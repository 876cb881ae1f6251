/* Finds the circle that a recorded sin/cos pair draws, in one pass and in fixed memory.
 *
 * Means and extremes will not do: an axis may rest for most of a record, cover only an arc, fade,
 * drop out or carry spikes. So circles are fitted to short windows, at every power of two of
 * thinning, and those that fit well vote. */
#ifndef HOST_FILES_CIRCLE_H
#define HOST_FILES_CIRCLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct pair {
    double sin, cos;
};

struct circle {
    struct pair centre;
    double amplitude;
};

enum {
    CIRCLE_WINDOW = 64,
    CIRCLE_LEVELS = 40,
    CIRCLE_VOTES = 256
};

/* Starts as all zeros. */
struct circle_finder {
    uint64_t count;
    struct pair window[CIRCLE_LEVELS][CIRCLE_WINDOW]; /* level n holds every 2^n-th pair */
    size_t vote_count, weakest;
    struct circle_vote {
        struct circle circle;
        double breadth; /* of the points across their narrowest way, as a variance */
        bool is_swept;  /* they fill an arc, unlike three clusters, which any circle fit takes */
    } vote[CIRCLE_VOTES];
};

void circle_add(struct circle_finder *finder, struct pair pair);

/* Where the signal is strongest. Returns false if the pairs draw no circle or arc. */
bool circle_find(struct circle_finder *finder, struct circle *circle);

/* The circle through `points`, in any order. Returns false unless they go most of the way round. */
bool circle_of_turn(const struct pair *points, size_t count, struct circle *circle);

/* The median pair, and how far from `from` (or, if that is NULL, from it) most pairs lie. */
struct circle circle_of_bulk(const struct circle_finder *finder, const struct pair *from);

/* Whether most pairs keep much the same distance from `centre`. */
bool circle_is_round(const struct circle_finder *finder, struct pair centre);

/* Whether most pairs lie on a short arc about 0,0, as those of a centred pair that vibrates do. */
bool circle_is_arc_about_zero(const struct circle_finder *finder);

#endif
