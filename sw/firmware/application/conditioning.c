/* Samples are read straight from the FIFO's ring, so the interrupt pays nothing for any of this. */
#include "sw/firmware/application/conditioning.h"

#include <hardware.h>
#include <string.h>

#include "sw/firmware/realtime/axis.h"
#include "sw/firmware/realtime/ring_guard.h"
#include "sw/firmware/realtime/rows.h"
#include "sw/firmware/realtime/sampling.h"
#include "sw/lib/signal/conditioner.h"
#include "sw/lib/signal/fixed.h"

enum {
    /* These keep a poll to about 5,000 cycles. */
    LEARNT_PER_POLL = 12,
    STEPS_PER_POLL = 2,
    BUSY_PERIOD_NS = 1 << 15,
    SKIPPED_TURNS = 31, /* of 32 */
    OLDEST_LOOK = FIFO_DEPTH / 2,
};

static struct conditioner conditioner;
static unsigned bank_in_use;
static bool step_waits;
static uint16_t next_learnt, switched_at; /* counts of samples, as in REG_FIFO_HEAD */
static uint32_t shown_flags;
static uint32_t random_state;
static uint32_t skipped_turns; /* a mask on the count of samples, which serves as a die */

static uint16_t samples_since(uint16_t count) {
    return (uint16_t)(reg_read(REG_FIFO_HEAD) - count);
}

static void switch_bank(void) {
    const struct phase_bank *bank = &conditioner.bank;
    step_waits = false;
    bank_in_use ^= 1;
    unsigned base = REG_BANKS + bank_in_use * BANK_WORDS;
    reg_write(base + BANK_GAIN, (uint16_t)bank->gain);
    reg_write(base + BANK_CROSS, (uint16_t)bank->cross);
    reg_write(base + BANK_SIN_BIAS, (uint16_t)bank->sin_bias);
    reg_write(base + BANK_COS_BIAS, (uint16_t)bank->cos_bias);
    reg_write(base + BANK_FAINT_BELOW, bank->faint_below);
    reg_write(base + BANK_LOUD_ABOVE, bank->loud_above);
    reg_write(base + BANK_CLIPPED_FROM, bank->clipped_from);
    sampling_use_bank(bank_in_use);
    switched_at = samples_since(0);
}

static void show_flags(void) {
    shown_flags = conditioner.flags;
    axis_stand(FLAG_WEAK | FLAG_CALIBRATION, shown_flags);
    ring_guard_add_causes(shown_flags & FLAGS_UNCOUNTABLE);
}

/* Hands on the samples since the last look, or so many spread over them. An even spread could alias
 * with the speed. */
static void look(unsigned most) {
    unsigned waiting = samples_since(next_learnt);
    unsigned end = next_learnt + waiting;
    next_learnt = (uint16_t)end;
    waiting = waiting < OLDEST_LOOK ? waiting : OLDEST_LOOK;
    unsigned stride = 1;
    while (waiting >= 2 * stride * most) {
        stride *= 2;
    }
    most = waiting < most ? waiting : most;
    for (unsigned at = end - most * stride; at != end; at += stride) {
        random_state = random_state * 1664525 + 1013904223;
        unsigned jitter = random_state >> 24 & (stride - 1);
        const volatile struct subnyq_sample *entry = fifo_ring() + (at + jitter) % FIFO_DEPTH;
        struct subnyq_sample sample;
        uint32_t held = interrupts_hold(); /* or the ring could come round between two reads */
        sample.word = entry->word;
        sample.magnitude = entry->magnitude;
        sample.sin = entry->sin;
        sample.cos = entry->cos;
        interrupts_restore(held);
        conditioner_learn(&conditioner, &sample);
    }
}

/* Works a step out first, since that takes longer than the wait before it may be used. */
static bool step(void) {
    step_waits = step_waits || conditioner_step(&conditioner);
    if (!step_waits || samples_since(switched_at) < CONDITIONER_STEP_SAMPLES) {
        return false;
    }
    switch_bank();
    return true;
}

bool conditioning_check(const struct settings *settings, struct refusal *refusal) {
    return conditioner_check(settings, refusal);
}

void conditioning_configure(const struct settings *settings) {
    conditioner_configure(&conditioner, settings);
    ring_guard_configure(settings);
    const int64_t *value = settings->value;
    const bool is_busy = (uint32_t)value[SETTING_PERIOD] < BUSY_PERIOD_NS ||
                         value[SETTING_ABZ] != 0 || (int32_t)value[SETTING_SERIAL];
    skipped_turns = is_busy ? SKIPPED_TURNS : 0;
}

void conditioning_export(struct settings *settings) {
    conditioner_export(&conditioner, settings);
}

void conditioning_measured(int32_t measured[4]) {
    memcpy(measured, conditioner_measured(&conditioner).value, sizeof(struct calibration));
}

uint32_t conditioning_amplitude(void) {
    const uint32_t head = reg_read(REG_FIFO_HEAD);
    uint32_t sum = 0;
    for (uint32_t back = 1; back <= CONDITIONING_AMPLITUDE_SAMPLES; back++) {
        sum += fifo_ring()[(head - back) % FIFO_DEPTH].magnitude;
    }
    const uint32_t millionths_per_256 = 256 * MILLION / PHASE_FULL_SCALE_MAGNITUDE;
    return sum / CONDITIONING_AMPLITUDE_SAMPLES * millionths_per_256 / 256;
}

void conditioning_start(void) {
    conditioner_start(&conditioner);
    switch_bank();
    next_learnt = switched_at = 0;
    show_flags();
}

/* The link cannot make up for much idle time, so rows come first where the main loop has little.
 * But learning also finds rings off the origin, and must never stop. */
static bool gives_way_to_rows(void) {
    return rows_frames_waiting() > 2 && (reg_read(REG_FIFO_HEAD) & skipped_turns) != 0;
}

void conditioning_poll(void) {
    if (!sampling_is_running() || ring_guard_poll() || gives_way_to_rows()) {
        return;
    }
    unsigned steps = 0;
    while (steps < STEPS_PER_POLL && step()) {
        steps++;
    }
    if (steps == 0 && !conditioner_work(&conditioner)) {
        look(LEARNT_PER_POLL);
    }
    if (conditioner.flags != shown_flags) {
        show_flags();
    }
}
