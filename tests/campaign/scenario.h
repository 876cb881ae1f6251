/* Seeded random motions and mishaps, the same for the library and for the co-simulation. */
#ifndef TESTS_CAMPAIGN_SCENARIO_H
#define TESTS_CAMPAIGN_SCENARIO_H

#include "sim/inputs/encoder.h"

#define SCENARIO_CLOCK_HZ 24e6
#define SCENARIO_PITCH_M 20e-6
#define SCENARIO_MAX_SAMPLES 4096
#define SCENARIO_SIGNAL_SEEDS 3000000000U

enum scenario_kind {
    /* With all defaults. */
    KIND_SHOCK,    /* up to 1,000 g */
    KIND_END_STOP, /* a rebound in about 0.1 ms, with ringing */
    KIND_DIRT,     /* spikes, and dropouts of up to 300 us, in motion of up to 10 g */
    KIND_TOGETHER, /* a shock or an end stop, with that dirt on top of it */
    /* At any rate, with or without witnesses. */
    KIND_INSIDE, /* within 80 % of the order's limit, with a clean signal */
    KIND_ROUGH_SIGNAL,
    KIND_SPIKES,
    KIND_DROPOUT,
    KIND_LONG_DROPOUT, /* which a stated acceleration limit proves */
    KIND_WITHIN_LIMITS,
    KIND_BEYOND_LIMITS, /* by 25 % for 1 ms */
    KIND_JUST_OVER,     /* 1 to 1.5 times the order's limit */
    KIND_CRASH,         /* a step of speed, or an impact, far beyond it */
    KIND_VIBRATION,     /* likewise */
    KIND_JUMP,          /* a short move, half of them of whole periods */
    KIND_MIXED,
    /* Faults of the signal, for seeds from SCENARIO_SIGNAL_SEEDS on. Half have all defaults. */
    KIND_RING_ROUND, /* light, offset, gap, hum or crosstalk; the ring stays well round the origin
                      */
    KIND_RING_OFF,   /* light or offset, at any greater depth */
    KIND_STUCK,
    KIND_COUNT,
};

/* In periods and seconds. */
struct piece {
    enum {
        PIECE_SPEED, /* gains `size` in speed, with a raised-cosine acceleration */
        PIECE_PUSH,  /* the same, evenly */
        PIECE_MOVE,
        PIECE_BURST,
        PIECE_RING, /* `size` is the first amplitude of its speed, and `length` its time constant */
    } shape;
    double start, length, size, frequency;
};

struct scenario {
    struct encoder encoder; /* its motion refers to this struct, which must not be moved */
    enum scenario_kind kind;
    unsigned order, witness_every, period_ticks, samples;
    bool is_calibrated;                 /* the board starts with the encoder's calibration saved */
    double max_speed, max_acceleration; /* stated; 0 for none */
    double speed;
    struct piece pieces[6];
    unsigned piece_count;
    double busy_from, busy_for; /* when things happen */
    uint64_t seed, draws;
};

void scenario_make(struct scenario *scenario, uint64_t seed);

/* The true position at a sample. */
double scenario_position(const struct scenario *scenario, double sample);

#endif
