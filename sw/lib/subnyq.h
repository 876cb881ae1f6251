/* subnyq: follows the phase of a sin/cos encoder above the Nyquist rate.
 *
 * Portable C11 with no heap, no I/O and no floating point. Lengths are in steps of 1/65536 of a
 * signal period, and time is in samples. */
#ifndef SUBNYQ_H
#define SUBNYQ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SUBNYQ_API_VERSION 2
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
    uint16_t magnitude; /* of the corrected pair, or 0; read only after subnyq_init_timed() */
    int16_t sin, cos;   /* ADC codes before correction, left-aligned */
    uint32_t reserved;
};

struct subnyq_config {
    unsigned order;         /* 1 to SUBNYQ_ORDER_MAX, or SUBNYQ_ORDER_AUTO */
    unsigned witness_every; /* samples from one witness to the next; 0 for none */
    uint32_t period_ticks;  /* with witnesses or a timing: the sample period, in clock ticks */
    uint32_t witness_ticks[SUBNYQ_WITNESS_SLOTS]; /* from subnyq_plan_witnesses() */
    int64_t max_speed;                            /* steps per sample; 0 for no limit */
    int64_t max_acceleration;                     /* steps per sample squared; 0 for no limit */
};

/* Lets the tracker reason in time. Since SUBNYQ_API_VERSION 2. */
struct subnyq_timing {
    uint32_t clock_hz;        /* of the ticks in subnyq_config.period_ticks */
    int64_t max_speed;        /* steps per second; 0 for no limit */
    int64_t max_acceleration; /* steps per second squared; 0 for no limit */
};

/* The track at the latest sample. */
struct subnyq_state {
    int64_t position;     /* 0 at the first sample; wraps modulo 2^64 */
    int64_t velocity;     /* first difference of the position */
    int64_t acceleration; /* second difference */
    int32_t residual;     /* measured minus predicted phase, -32768 to 32767 */
    uint32_t flags;       /* of this sample */
};

/* Read `state`. A tracker holds no pointer, so it may be copied. */
struct subnyq_tracker {
    struct subnyq_state state;
    union {
        uint64_t alignment;
        unsigned char bytes[1072];
    } opaque;
};

/* Fills in config->witness_ticks for config->period_ticks, keeping each witness `frame_ticks` or
 * more from both main samples. Returns false if the period is too short for witnesses. */
bool subnyq_plan_witnesses(struct subnyq_config *config, uint32_t frame_ticks);

/* Returns false, and leaves the tracker alone, if the configuration is not valid. The tracker knows
 * no rate, so its tolerances are a few samples each. */
bool subnyq_init(struct subnyq_tracker *tracker, const struct subnyq_config *config);

/* The same, with tolerances in time. The configuration must give its period_ticks, and no limits.
 */
bool subnyq_init_timed(struct subnyq_tracker *tracker, const struct subnyq_config *config,
                       const struct subnyq_timing *timing);

/* Bounds the work that disturbances make, for a small core. In cycles of a VexRiscv without
 * multiplier or barrel shifter: what each sample leaves for that work, and how far it may run
 * ahead. Beyond that, samples are passed over as a gap. With `spare_cycles` 0, as at first, there
 * is no bound. Each call takes the work so far as paid, so call it again when no sample waits. */
void subnyq_set_budget(struct subnyq_tracker *tracker, uint32_t spare_cycles,
                       uint32_t reserve_cycles);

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
