/* Reads rough motion, and spikes, in all plausible ways side by side, and keeps the likeliest. */
#ifndef HOST_TRACK_SEARCH_H
#define HOST_TRACK_SEARCH_H

#include "sw/host/track/plausible_orders.h"
#include "sw/host/track/predictors.h"
#include "sw/host/track/reel.h"

/* A reading is trusted if every other that ends elsewhere is so many times less likely. */
#define SEARCH_TRUST 100.0

enum {
    SEARCH_WIDTH = 16,
    SEARCH_DEPTH = 256, /* samples for which a choice may stay open */
    SEARCH_BRANCHES = 8,
    SEARCH_REACH = 2, /* whole periods a sample, by which rivals are told apart */
};

/* One way of reading the samples since the search began. */
struct reading_path {
    struct predictors motion;
    double weight;
    uint64_t lost_from, unsure_from, unsure_to; /* by rivals that have ended; UINT64_MAX for none */
    uint32_t skipped, calm;                     /* samples in a row, up to the latest */
    uint8_t orders; /* whose margin it has kept since the search began */
    uint8_t exact;  /* those of them that keep it everywhere, and give this very reading */
    bool has_skipped;
    bool has_spike, has_burst; /* it has skipped a sample that seemed sound; a second in a row */
    uint32_t rough;            /* measured samples that were not calm */
    uint8_t parent;
};

/* How close a choice was. */
struct choice {
    uint64_t from, at;                 /* its first sample, and the one after its last */
    double odds[2 * SEARCH_REACH + 1]; /* of the likeliest rival that is so much faster, from -2 */
    bool overrules;                    /* an exact order */
    double worst;                      /* of any rival at another speed or acceleration */
};

/* What later samples show of a choice. */
struct hint {
    uint64_t at;
    int faster;    /* than the likeliest reading, in whole periods a sample */
    bool is_vague; /* this choice may have been wrong, or a later one */
};

/* Set `orders` and read `next`; the rest is private. */
struct search {
    struct plausible_orders orders;
    uint64_t next, began;
    double speed, acceleration; /* before it began; the speed is NaN at a start */
    size_t count;
    struct reading_path *paths, *spare; /* the likeliest is first */
    struct reading_path store[2][SEARCH_WIDTH];
    struct search_node {
        int64_t position;
        uint16_t flags;
        uint8_t parent;
    } nodes[SEARCH_DEPTH][SEARCH_WIDTH];
};

/* Begins at reel->done. `exact` are the orders that give the positions before it. */
void search_begin(struct search *search, const struct reel *reel, unsigned exact);

/* The same after a recording's first sample, with about this speed in steps. */
void search_begin_first(struct search *search, const struct reel *reel, unsigned exact,
                        int64_t speed);

/* Takes the sample `next`. It must not be full. */
void search_step(struct search *search, const struct reel *reel);

/* Whether the rough motion is over. */
bool search_is_calm(const struct search *search);

bool search_is_full(const struct search *search, const struct reel *reel);

/* Writes the likeliest positions up to `next`, but leaves them open. */
void search_preview(const struct search *search, struct reel *reel);

/* Makes the likeliest reading final: all of it if the search `ends`, and else the older half. Where
 * the count is in doubt, a sample gets SUBNYQ_LOST. `hint` may be NULL. */
struct choice search_settle(struct search *search, struct reel *reel, bool ends,
                            const struct hint *hint);

/* The exact orders that give the likeliest reading. */
unsigned search_orders(const struct search *search);

#endif
