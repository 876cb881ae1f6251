/* subnyq: follows the phase of a sin/cos encoder above the Nyquist rate.
 *
 * Portable C11 with no heap, no I/O and no floating point. Lengths are in steps of 1/65536 of a
 * signal period, and time is in samples. */
#ifndef SUBNYQ_H
#define SUBNYQ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SUBNYQ_STEPS_PER_PERIOD 65536
#define SUBNYQ_ORDER_AUTO 0
#define SUBNYQ_ORDER_MAX 8
#define SUBNYQ_WITNESS_SLOTS 8

/* Status flags. The first two say that the position must not be trusted; the rest are warnings. */
enum {
    SUBNYQ_UNSURE = 1 << 0,    /* passes by itself */
    SUBNYQ_LOST = 1 << 1,      /* stays until subnyq_preset() */
    SUBNYQ_MARGIN = 1 << 2,    /* the residual came near half a period */
    SUBNYQ_REPAIRED = 1 << 3,  /* witnesses pinned a slip down, and it was undone */
    SUBNYQ_BRIDGED = 1 << 4,   /* a spike or dropout was ridden through on the prediction */
    SUBNYQ_LIMIT = 1 << 5,     /* lost here, beyond a limit or 32768 periods a sample */
    SUBNYQ_NO_SIGNAL = 1 << 6, /* a sample was faint or loud */
    SUBNYQ_CLIPPED = 1 << 7,   /* a sample was clipped */
};

/* What may be added to the phase in subnyq_sample.word. */
enum {
    SUBNYQ_SAMPLE_FAINT = 1 << 16,       /* the phase means nothing: too little signal, */
    SUBNYQ_SAMPLE_LOUD = 1 << 17,        /* or too much */
    SUBNYQ_SAMPLE_CLIPPED = 1 << 18,     /* the phase is only rough */
    SUBNYQ_SAMPLE_WITNESS = 1 << 19,     /* `witness` holds a phase */
    SUBNYQ_SAMPLE_WITNESS_BAD = 1 << 20, /* but that conversion was faint or loud */
    SUBNYQ_SAMPLE_SLOT_SHIFT = 24,       /* the witness's slot; 0 without a witness */
};

/* One main sample, laid out as the gateware's FIFO holds it. The tracker reads the first two. */
struct subnyq_sample {
    uint32_t word;      /* phase in bits 15:0, SUBNYQ_SAMPLE_* above */
    uint16_t witness;   /* phase measured between the previous main sample and this one */
    uint16_t magnitude; /* of the corrected pair */
    int16_t sin, cos;   /* ADC codes before correction, left-aligned */
    uint32_t reserved;
};

struct subnyq_config {
    unsigned order;         /* 1 to SUBNYQ_ORDER_MAX, or SUBNYQ_ORDER_AUTO */
    unsigned witness_every; /* samples from one witness to the next; 0 for none */
    uint32_t period_ticks;  /* with witnesses: the sample period, in ticks of any clock */
    uint32_t witness_ticks[SUBNYQ_WITNESS_SLOTS]; /* from subnyq_plan_witnesses() */
    int64_t max_speed;                            /* steps per sample; 0 for no limit */
    int64_t max_acceleration;                     /* steps per sample squared; 0 for no limit */
};

/* The track at the latest sample. */
struct subnyq_state {
    int64_t position;     /* 0 at the first sample; wraps modulo 2^64 */
    int64_t velocity;     /* first difference of the position */
    int64_t acceleration; /* second difference */
    int32_t residual;     /* measured minus predicted phase, -32768 to 32767 */
    uint32_t flags;       /* of this sample */
};

/* Private: the recent past of one way of counting. */
struct subnyq_course {
    uint64_t position;
    uint32_t word;         /* of the latest sample */
    uint32_t trend;        /* the acceleration, smoothed */
    uint32_t newest;       /* index into `velocity` */
    uint32_t velocity[16]; /* a ring */
};

/* Private: the values from `low` to `low + span`, modulo 2^32. */
struct subnyq_window {
    uint32_t low, span;
};

/* Private: one of the loops that take samples. */
struct subnyq_tracker;
typedef const struct subnyq_sample *subnyq_run(struct subnyq_tracker *tracker,
                                               const struct subnyq_sample *first,
                                               const struct subnyq_sample *end);

/* Read `state`; the rest is private. */
struct subnyq_tracker {
    struct subnyq_state state;
    subnyq_run *run, *calm_run;
    uint32_t seen, clock, stop_at, gate, lively_gate, terms;
    struct subnyq_window speeds, accelerations, calm_speeds, calm_accelerations;
    struct subnyq_course course;
    uint32_t difference[SUBNYQ_ORDER_MAX + 1], score[SUBNYQ_ORDER_MAX + 1];
    uint32_t kept[SUBNYQ_ORDER_MAX], known, calm_for, cruise;
    uint32_t stage, wait, failures, probation, verdict, scatter;
    uint32_t roughness, rough_at, worst, jolted_at, bridged_at, speed_before;
    uint16_t witness;
    bool stale, in_doubt, suspected, uneasy, jolted;
    struct subnyq_bridge {
        struct subnyq_course course;
        uint32_t wobble, jump, miss, missing, agreed;
        bool open, alone, shown;
    } bridge;
    struct subnyq_search {
        uint32_t origin, slots, clock[SUBNYQ_WITNESS_SLOTS], error[SUBNYQ_WITNESS_SLOTS];
    } search;
    uint32_t tolerance, fine_tolerance, longest_gap, weight[SUBNYQ_ORDER_MAX][SUBNYQ_WITNESS_SLOTS];
    struct subnyq_config config;
};

/* Fills in config->witness_ticks for config->period_ticks, keeping each witness `frame_ticks` or
 * more from both main samples. Returns false if the period is too short for witnesses. */
bool subnyq_plan_witnesses(struct subnyq_config *config, uint32_t frame_ticks);

/* Returns false, and leaves the tracker alone, if the configuration is not valid. */
bool subnyq_init(struct subnyq_tracker *tracker, const struct subnyq_config *config);

/* Tracks consecutive samples, and returns the union of their flags. How a stream is cut into calls
 * changes no result. A fixed order without witnesses is the plain method of the paper. */
uint32_t subnyq_track(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                      size_t count);

/* The same for bare phases, giving the position at each. */
uint32_t subnyq_unwrap(struct subnyq_tracker *tracker, const uint16_t *phases, int64_t *positions,
                       size_t count);

/* Declares the position at the latest sample, and clears SUBNYQ_LOST. */
void subnyq_preset(struct subnyq_tracker *tracker, int64_t position);

/* Raises SUBNYQ_LOST for a cause that the caller found. Tracking goes on. */
void subnyq_lose(struct subnyq_tracker *tracker);

/* Declares that samples are missing before the next one: raises SUBNYQ_LOST, keeps the position and
 * finds the velocity afresh. */
void subnyq_gap(struct subnyq_tracker *tracker);

#endif
