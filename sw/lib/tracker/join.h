/* Carries the count across a gap, from one clean stretch to the next.
 *
 * The distance across is the gap times the mean of the speeds on its two sides. Any acceleration
 * that is not constant makes that err, by a known amount at most. The join is made if just one
 * whole number of periods lies within that. */
#ifndef SUBNYQ_TRACKER_JOIN_H
#define SUBNYQ_TRACKER_JOIN_H

#include "history.h"
#include "sample_rate.h"

/* The part of a stretch that is next to a gap: three points, a baseline apart. */
struct side {
    uint32_t clock, position; /* of the point nearest to the gap */
    uint32_t ripple;          /* how far the points between them are from their parabola */
    uint32_t speed, bend;     /* the mean speed over all three, and their second difference */
};

struct join {
    uint32_t baseline, stretch; /* in samples; `stretch` is what a side needs */
    uint32_t longest_gap, longest_burst, longest_proof;
    uint32_t max_acceleration; /* in 65536ths of a step a sample squared */
    uint8_t reach;             /* from a point to the neighbours that check it */
    bool is_open;              /* a gap has begun, and is not decided */
    enum {
        NO_SIDE,
        ORIGIN_ONLY,
        WHOLE_SIDE
    } knows;
    struct side before;
    bool blind; /* some sample of the gap had no signal */
};

/* `max_acceleration` is in steps a second squared, or 0. */
void join_init(struct join *join, struct sample_rate rate, uint64_t max_acceleration);

/* Closes any gap undecided. With a history, its latest sample is the first of all, and is where a
 * gap begins until the stretch is long enough. */
void join_reset(struct join *join, const struct history *history);

/* Opens a gap `back` samples before the latest, unless one is open. Gives the course that coasts
 * over it, at the latest sample, or returns false if no join can be made. */
bool join_open(struct join *join, const struct history *history, uint32_t back, bool is_blind,
               struct parabola *course);

/* The last sample at which the next stretch may begin, as far as is known now. */
uint32_t join_deadline(const struct join *join);

/* Closes the gap, once the next stretch is `stretch` samples old. Gives the whole periods that it
 * lacks, in steps, or returns false. `acceleration` is the filter's. */
bool join_decide(struct join *join, const struct history *history, uint32_t acceleration,
                 uint32_t *lacking);

#endif
