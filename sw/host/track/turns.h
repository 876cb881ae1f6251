/* Keeps the broadest stretches of a recording that each draw an ellipse, and fits one to them all.
 */
#ifndef HOST_TRACK_TURNS_H
#define HOST_TRACK_TURNS_H

#include "sw/host/track/ellipse_fit.h"

enum {
    TURN_POINTS = 64,
    TURNS_KEPT = 64
};

/* Starts as all zeros. */
struct turns {
    size_t count, weakest;
    struct turn {
        struct ring_shape shape;
        double breadth;
        size_t count;
        struct pair points[TURN_POINTS];
    } items[TURNS_KEPT];
    struct pair pool[TURNS_KEPT * TURN_POINTS];
};

/* Takes up to TURN_POINTS. Their `breadth` is their variance across their narrowest way, and the
 * best circle misses them by `circle_rms`. */
void turns_offer(struct turns *turns, const struct pair *points, size_t count, double breadth,
                 double circle_rms);

/* The ellipse that most of them agree on, with the radius of the signal where it is strong. Returns
 * their breadth, or 0 if there is none. */
double turns_fit(struct turns *turns, struct ring_shape *shape);

/* After turns_fit(): whether a channel stops short of that ellipse's peak, as a clipped one does.
 */
bool turns_are_flattened(struct turns *turns, const struct ring_shape *shape);

#endif
