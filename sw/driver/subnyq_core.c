#include "subnyq_core.h"

#include <stdatomic.h>

#include "subnyq_registers.h"

#define RUN (UINT32_C(1) << SUBNYQ_CONTROL_RUN_BIT)
#define BANK (UINT32_C(1) << SUBNYQ_CONTROL_BANK_BIT)
#define OVERFLOW (UINT32_C(1) << SUBNYQ_FIFO_OVERFLOW_BIT)
#define LONGEST_PERIOD_TICKS (UINT32_C(1) << 20)

enum {
    LONGEST_BATCH = 128,
    SPARSEST_WITNESS = 255,
    SEGMENT_STEPS = SUBNYQ_STEPS_PER_PERIOD / SUBNYQ_TABLE_SEGMENTS,
};

static bool has(uint32_t word, unsigned bit) {
    return (word >> bit & 1) != 0;
}

static enum subnyq_core_result init_tracker(struct subnyq_tracker *tracker, uint32_t build,
                                            const struct subnyq_core_config *wanted,
                                            struct subnyq_config *config) {
    const uint32_t frame_ticks = build >> SUBNYQ_BUILD_FRAME_TICKS_LSB & 0xFF;
    const uint32_t clock_mhz = build >> SUBNYQ_BUILD_CLOCK_MHZ_LSB & 0xFF;
    const struct subnyq_timing timing = {clock_mhz * 1000000, wanted->max_speed,
                                         wanted->max_acceleration};
    *config = (struct subnyq_config){.order = wanted->order,
                                     .witness_every = wanted->witness_every,
                                     .period_ticks = wanted->period_ticks};
    if (config->period_ticks < frame_ticks || config->period_ticks > LONGEST_PERIOD_TICKS ||
        (config->witness_every != 0 && !subnyq_plan_witnesses(config, frame_ticks))) {
        return SUBNYQ_CORE_BAD_PERIOD;
    }
    bool good = wanted->batch >= 1 && wanted->batch <= LONGEST_BATCH &&
                wanted->witness_every <= SPARSEST_WITNESS &&
                subnyq_init_timed(tracker, config, &timing);
    return good ? SUBNYQ_CORE_OK : SUBNYQ_CORE_BAD_CONFIG;
}

static void write_straight_table(volatile uint32_t *registers) {
    for (uint32_t segment = 0; segment < SUBNYQ_TABLE_SEGMENTS; segment++) {
        registers[SUBNYQ_REG_TABLE_PLACE] = segment;
        registers[SUBNYQ_REG_TABLE_SEGMENT] =
            segment * SEGMENT_STEPS | (uint32_t)SEGMENT_STEPS << SUBNYQ_TABLE_RISE_LSB;
    }
    registers[SUBNYQ_REG_TABLE_PLACE] = SUBNYQ_TABLE_SEGMENTS;
}

enum subnyq_core_result subnyq_core_start(struct subnyq_core *core, volatile void *base,
                                          const struct subnyq_core_config *config,
                                          const struct subnyq_core_correction *correction) {
    volatile uint32_t *registers = base;
    if (registers[SUBNYQ_REG_VERSION] >> 16 != SUBNYQ_VERSION_MAGIC >> 16) {
        return SUBNYQ_CORE_NOT_FOUND;
    }
    if (!has(registers[SUBNYQ_REG_STATUS], SUBNYQ_STATUS_ADC_READY_BIT)) {
        return SUBNYQ_CORE_ADC_NOT_READY;
    }
    struct subnyq_config schedule;
    enum subnyq_core_result result =
        init_tracker(&core->tracker, registers[SUBNYQ_REG_BUILD], config, &schedule);
    if (result != SUBNYQ_CORE_OK) {
        return result;
    }
    core->base = registers;
    core->samples = 0;
    core->control = 0;
    subnyq_core_stop(core);

    registers[SUBNYQ_REG_LAST_TICK] = schedule.period_ticks - 1;
    registers[SUBNYQ_REG_FIFO_THRESHOLD] = config->batch - 1;
    registers[SUBNYQ_REG_WITNESS_EVERY] = schedule.witness_every;
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        registers[SUBNYQ_REG_WITNESS_TICKS + slot] = schedule.witness_ticks[slot];
    }
    write_straight_table(registers);
    core->control = RUN;
    subnyq_core_correct(core, correction);
    return SUBNYQ_CORE_OK;
}

void subnyq_core_correct(struct subnyq_core *core,
                         const struct subnyq_core_correction *correction) {
    core->control ^= BANK;
    volatile uint32_t *bank =
        core->base + SUBNYQ_REG_BANKS + (core->control & BANK ? SUBNYQ_BANK_WORDS : 0);
    bank[SUBNYQ_BANK_GAIN] = (uint16_t)correction->gain;
    bank[SUBNYQ_BANK_CROSS] = (uint16_t)correction->cross;
    bank[SUBNYQ_BANK_SIN_BIAS] = (uint16_t)correction->sin_bias;
    bank[SUBNYQ_BANK_COS_BIAS] = (uint16_t)correction->cos_bias;
    bank[SUBNYQ_BANK_FAINT_BELOW] = correction->faint_below;
    bank[SUBNYQ_BANK_LOUD_ABOVE] = correction->loud_above;
    bank[SUBNYQ_BANK_CLIPPED_FROM] = correction->clipped_from;
    core->base[SUBNYQ_REG_CONTROL] = core->control;
}

void subnyq_core_stop(struct subnyq_core *core) {
    core->control &= ~RUN;
    core->has_sample = false;
    core->base[SUBNYQ_REG_INDICATORS] = 0;
    core->base[SUBNYQ_REG_CONTROL] = core->control;
}

/* Drops all that waits. The tail moves twice, since samples are lost until it has first moved. */
static void skip_overflow(struct subnyq_core *core) {
    volatile uint32_t *registers = core->base;
    registers[SUBNYQ_REG_INDICATORS] = 0;
    subnyq_gap(&core->tracker);
    registers[SUBNYQ_REG_FIFO_TAIL] = registers[SUBNYQ_REG_FIFO_HEAD] & UINT16_MAX;
    const uint32_t head = registers[SUBNYQ_REG_FIFO_HEAD] & UINT16_MAX;
    registers[SUBNYQ_REG_FIFO_TAIL] = head | OVERFLOW;
    core->samples += (head - core->samples) & UINT16_MAX;
}

/* The tracker reads the ring in place. The fences keep those reads between head and tail. */
static uint32_t track_up_to(struct subnyq_core *core, uint32_t head) {
    const struct subnyq_sample *ring = (const void *)(core->base + SUBNYQ_FIFO_WORD);
    uint32_t flags = 0;
    for (uint32_t left = (head - core->samples) & UINT16_MAX; left != 0;) {
        const uint32_t first = core->samples % SUBNYQ_FIFO_DEPTH;
        const uint32_t count = left < SUBNYQ_FIFO_DEPTH - first ? left : SUBNYQ_FIFO_DEPTH - first;
        atomic_signal_fence(memory_order_seq_cst);
        flags |= subnyq_track(&core->tracker, ring + first, count);
        atomic_signal_fence(memory_order_seq_cst);
        left -= count;
        core->samples += count;
        core->has_sample = true;
        core->base[SUBNYQ_REG_FIFO_TAIL] = core->samples & UINT16_MAX;
    }
    return flags;
}

uint32_t subnyq_core_service(struct subnyq_core *core) {
    if (!(core->control & RUN)) {
        return SUBNYQ_UNSURE;
    }
    const uint32_t head = core->base[SUBNYQ_REG_FIFO_HEAD];
    if (head & OVERFLOW) {
        skip_overflow(core);
        return SUBNYQ_LOST;
    }
    uint32_t flags = track_up_to(core, head);
    flags |= core->tracker.state.flags;
    const uint32_t status = core->base[SUBNYQ_REG_STATUS];
    if (!core->has_sample || has(status, SUBNYQ_STATUS_ADC_FAULT_BIT) ||
        has(status, SUBNYQ_STATUS_OUT_OF_SYNC_BIT)) {
        flags |= SUBNYQ_UNSURE;
    }
    core->base[SUBNYQ_REG_INDICATORS] =
        flags & (SUBNYQ_UNSURE | SUBNYQ_LOST) ? 0 : UINT32_C(1) << SUBNYQ_INDICATOR_TRUSTED_BIT;
    return flags;
}
