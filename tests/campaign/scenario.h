/* Seeded random motions and mishaps, the same for the library and for the co-simulation. */
#ifndef TESTS_CAMPAIGN_SCENARIO_H
#define TESTS_CAMPAIGN_SCENARIO_H

#include "sim/inputs/encoder.h"

#define SCENARIO_CLOCK_HZ 24e6
#define SCENARIO_MAX_SAMPLES 1024

enum scenario_kind {
    KIND_INSIDE,       /* within 80 % of the limit, with a clean signal */
    KIND_ROUGH_SIGNAL, /* gentle, with noise and distortion */
    KIND_SPIKE,
    KIND_DROPOUT,
    KIND_JUST_OVER, /* 1 to 1.5 times the limit */
    KIND_SPEED_STEP,
    KIND_IMPACT,
    KIND_VIBRATION,
    KIND_JUMP, /* a short move, half of them of whole periods */
    KIND_MIXED,
    KIND_COUNT,
};

extern const char *const scenario_kind_names[KIND_COUNT];

/* In periods and samples. */
struct piece {
    enum {
        PIECE_SPEED,
        PIECE_PUSH,
        PIECE_MOVE,
        PIECE_BURST,
        PIECE_RING
    } shape;
    double start, length, size, frequency;
};

struct scenario {
    struct encoder encoder; /* its motion refers to this struct, which must not be moved */
    enum scenario_kind kind;
    unsigned order, witness_every, period_ticks, samples;
    double speed;
    struct piece pieces[4];
    unsigned piece_count;
    uint64_t seed, draws;
};

/* With `period_ticks` 0, the seed chooses the period too. */
void scenario_make(struct scenario *scenario, uint64_t seed, unsigned period_ticks);

/* The true position in periods, at a time in samples. */
double scenario_position(const struct scenario *scenario, double sample);

#endif
