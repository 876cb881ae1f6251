/* A driver for subnyq_core, which feeds its samples to the tracker of subnyq.h.
 *
 * Portable C11 with no heap. Calls on one core must not interrupt each other. */
#ifndef SUBNYQ_CORE_H
#define SUBNYQ_CORE_H

#include "subnyq.h"

#define SUBNYQ_CORE_API_VERSION 1

enum subnyq_core_result {
    SUBNYQ_CORE_OK,
    SUBNYQ_CORE_NOT_FOUND,     /* the version register is not that of a subnyq_core */
    SUBNYQ_CORE_ADC_NOT_READY, /* it may still be starting: try again */
    SUBNYQ_CORE_BAD_PERIOD,    /* under a frame of the ADC, or two with witnesses; or over 2^20 */
    SUBNYQ_CORE_BAD_CONFIG,    /* another field is out of range */
};

struct subnyq_core_config {
    uint32_t period_ticks;    /* from one main sample to the next */
    unsigned batch;           /* samples that raise the interrupt: 1 to 128 */
    unsigned order;           /* 1 to SUBNYQ_ORDER_MAX, or SUBNYQ_ORDER_AUTO */
    unsigned witness_every;   /* 1 to 255; with 0 there are none, and a slip goes unseen */
    int64_t max_speed;        /* steps per second; 0 for no limit */
    int64_t max_acceleration; /* steps per second squared; 0 for no limit */
};

/* The words of a bank; SUBNYQ_REG_BANKS in subnyq_registers.h says what each does. */
struct subnyq_core_correction {
    int16_t gain, cross, sin_bias, cos_bias;
    uint16_t faint_below, loud_above, clipped_from;
};

/* Corrects nothing. An amplitude under 4.5 % or over 135 % of full scale is no signal. */
#define SUBNYQ_CORE_UNCORRECTED ((struct subnyq_core_correction){16384, 0, 0, 0, 607, 18211, 32751})

/* Read the first two. Between calls, the tracker may be given to subnyq_preset(). */
struct subnyq_core {
    struct subnyq_tracker tracker;
    uint32_t samples; /* tracked or missed since the start, so the latest is one less; wraps */
    volatile uint32_t *base;
    uint32_t control;
    bool has_sample;
};

/* Starts sampling afresh, from position 0. `base` is the core's address, which must not be cached.
 * On failure, neither the core nor `*core` is changed. */
enum subnyq_core_result subnyq_core_start(struct subnyq_core *core, volatile void *base,
                                          const struct subnyq_core_config *config,
                                          const struct subnyq_core_correction *correction);

/* Tracks the samples that wait, which lowers the interrupt, and sets the fault pin. Call it at
 * least every SUBNYQ_FIFO_DEPTH samples, or the track is lost. Returns the flags of those samples
 * and of the latest. Unless they have SUBNYQ_UNSURE or SUBNYQ_LOST, core->tracker.state can be
 * trusted. It reads SUBNYQ_REG_STATUS, so take any events first. */
uint32_t subnyq_core_service(struct subnyq_core *core);

/* Changes the correction between two conversions. The phase moves with it, so go in small steps, a
 * few samples apart. */
void subnyq_core_correct(struct subnyq_core *core, const struct subnyq_core_correction *correction);

void subnyq_core_stop(struct subnyq_core *core);

#endif
