/* Finds a weak signal and a stuck or unplugged channel, from any selection of samples in their
 * order. docs/health.md gives the rules. */
#ifndef SUBNYQ_HEALTH_H
#define SUBNYQ_HEALTH_H

#include "../subnyq.h"

struct health_limits {
    int32_t weak_below;   /* a magnitude */
    int32_t clipped_from; /* a code */
    int32_t stuck_band;   /* in 256ths of the amplitude; 0 for no check */
};

struct span {
    int32_t low, high;
};

/* The time for which one channel has stood still, and what the other did meanwhile. */
struct standstill {
    struct span own, other;
    int32_t reach;    /* the largest size of the other's code */
    int32_t radius;   /* the largest size of either */
    int32_t band;     /* how wide `own` may get */
    int8_t side;      /* of the other's latest excursion: -1, 1, or 0 before the first */
    bool was_between; /* since then */
    uint8_t sweeps, strays;
    bool stuck;
};

/* The same for a channel that stays at one level, to within noise. */
struct chord {
    int32_t level;
    struct span other;
    int32_t nearest; /* the least size of the other's code */
};

/* Set `limits`, and read `flags` and `level`; the rest is private. */
struct health {
    struct health_limits limits;
    uint32_t flags; /* FLAG_WEAK, FLAG_STUCK, and SUBNYQ_UNSURE on the way to that */
    int32_t level;  /* the smoothed magnitude times HEALTH_LEVEL_SCALE; 0 before any signal */
    struct standstill channels[2];
    struct chord chords[2];
    struct span ring; /* the magnitudes of the last whole turn, and since; empty at first */
    struct span turn; /* those of the present turn */
    int32_t leeway;   /* for what the last whole turn may have missed */
    uint32_t octants; /* that it has visited */
    bool has_turned;
    uint8_t strays;
    uint16_t phase;      /* of the latest sample */
    uint16_t rest_phase; /* of the latest on the ring */
    uint8_t rests;    /* 1 and the samples off the ring since, while they keep that phase; or 0 */
    uint8_t slow_for; /* samples */
    bool leapt;
};

#define HEALTH_LEVEL_SCALE 16

/* Forgets all but the limits. */
void health_start(struct health *health);

/* Declares that the magnitudes are about to change for a harmless reason. */
void health_forget_ring(struct health *health);

void health_observe(struct health *health, const struct subnyq_sample *sample);

#endif
