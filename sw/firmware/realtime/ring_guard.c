#include "sw/firmware/realtime/ring_guard.h"

#include <stdlib.h>

#include "sw/firmware/realtime/axis.h"
#include "sw/lib/signal/ring.h"

/* Cycles, with their cache misses. */
enum {
    LOOK_CYCLES = 150,
    EXAMINING_CYCLES = 900, /* once in a batch */
    SAMPLE_CYCLES = 350,
    MOST_CREDIT = 16000,
    MOST_SAMPLES = 12, /* of a batch */
};

static struct ring ring;
static int32_t credit, credit_per_batch, most_credit;
static uint32_t picked;        /* the sample looked at moves through the batch, or it could alias */
static uint32_t presets;       /* as in `axis` */
static int32_t last_magnitude; /* of the latest sample examined */

void ring_guard_configure(const struct settings *settings) {
    ring_configure(&ring, settings);
}

void ring_guard_start(void) {
    ring_start(&ring);
    credit = most_credit;
    axis_stand(FLAGS_UNCOUNTABLE, 0);
}

/* A third of the spare cycles, and at least a hundredth of all. */
void ring_guard_pace(const struct plan *plan) {
    const uint32_t least = plan->tracker.period_ticks / 100 + 1;
    const uint32_t share = plan->spare_cycles / 3 > least ? plan->spare_cycles / 3 : least;
    credit_per_batch = (int32_t)(share * plan->batch);
    most_credit = share < MOST_CREDIT / 1024 ? (int32_t)share * 1024 : MOST_CREDIT;
    credit = most_credit;
}

RARE static void show(uint32_t found) {
    const uint32_t causes = found | (ring.flags & ~axis.standing_flags);
    if (causes) {
        axis_raise(SUBNYQ_LOST | causes);
    }
    axis_stand(FLAGS_UNCOUNTABLE, ring.flags);
}

/* A steady magnitude tells nothing new, and one that swings needs samples close together. */
__attribute__((noinline)) static void examine(const struct subnyq_sample *samples, uint32_t count) {
    const int32_t last = samples[count - 1].magnitude;
    const int32_t change = abs(last - last_magnitude) | abs(last - samples[picked].magnitude);
    if (32 * change < last && !ring_awaits_rest(&ring)) {
        return;
    }
    uint32_t taken = count < MOST_SAMPLES ? count : MOST_SAMPLES;
    taken = 8 * change > last && credit > (int32_t)taken * SAMPLE_CYCLES ? taken : 1;
    credit -= EXAMINING_CYCLES + (int32_t)taken * SAMPLE_CYCLES;
    last_magnitude = last;
    for (uint32_t i = count - taken; i < count; i++) {
        if (ring_look(&ring, &samples[i])) {
            ring_examine(&ring, &samples[i], axis.tracked + i);
        }
    }
}

void ring_guard_batch(const struct subnyq_sample *samples, uint32_t count) {
    credit += credit < most_credit ? credit_per_batch : 0;
    if (credit < 0) {
        return;
    }
    credit -= LOOK_CYCLES;
    if (presets != axis.presets) {
        presets = axis.presets;
        ring_preset(&ring);
    }
    const uint32_t found = ring_follow(&ring, axis.tracked, &axis.tracker.state);
    picked = picked + 1 < count ? picked + 1 : 0;
    if (ring_look(&ring, &samples[picked])) {
        examine(samples, count);
    }
    if (found || ring.flags != (axis.standing_flags & FLAGS_UNCOUNTABLE)) {
        show(found);
    }
}
