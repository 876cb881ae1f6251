/* What the gateware makes of one pair of ADC codes, bit for bit: correction, CORDIC, checks and
 * phase table. */
#ifndef SUBNYQ_PHASE_H
#define SUBNYQ_PHASE_H

#include "../subnyq.h"

#define PHASE_UNIT_GAIN 16384
#define PHASE_COARSE_BITS 3 /* an odd `cross` shifts the corrected sine up by so many */

/* A magnitude is the amplitude of the corrected pair, in left-aligned codes, times the CORDIC's
 * gain over 4, within 2 units and 0.02 %. This is what a full-scale amplitude of 32768 gives. */
#define PHASE_FULL_SCALE_MAGNITUDE 13490

/* One bank of REG_BANKS; rtl/core/subnyq_registers.vh says what each word does. */
struct phase_bank {
    int16_t gain, cross, sin_bias, cos_bias;
    uint16_t faint_below, loud_above, clipped_from;
};

/* Codes are left-aligned two's complement. The sample has no witness. The bank must keep to the
 * limits of REG_BANKS. */
struct subnyq_sample phase_measure(const struct phase_bank *bank, int16_t sin, int16_t cos);

#define PHASE_SEGMENTS 128
#define PHASE_SEGMENT_STEPS (SUBNYQ_STEPS_PER_PERIOD / PHASE_SEGMENTS)

/* The steps to subtract from the phase at the start of each segment. All zeros corrects nothing. */
struct phase_table {
    int16_t error[PHASE_SEGMENTS];
};

/* The fields of REG_TABLE_SEGMENT. */
struct phase_segment {
    uint16_t start, rise;
};

/* From the errors at its two ends. The corrected phase must not fall between them. */
static inline struct phase_segment phase_segment_of(unsigned segment, int16_t error, int16_t next) {
    return (struct phase_segment){(uint16_t)((int)segment * PHASE_SEGMENT_STEPS - error),
                                  (uint16_t)(PHASE_SEGMENT_STEPS + error - next)};
}

/* Takes the phase of phase_measure() through the table. */
uint16_t phase_correct(const struct phase_table *table, uint16_t phase);

static inline bool sample_has_phase(const struct subnyq_sample *sample) {
    return !(sample->word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD));
}

#endif
