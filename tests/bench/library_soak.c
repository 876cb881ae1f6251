/* Tracks a long random motion on the library and checks every count: `library_soak SAMPLES`.
 * The first half runs at order 3 as in the paper, and the second with `auto` and witnesses. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/inputs/noise.h"
#include "sw/lib/protocol/flags.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    BATCH = 64,
    TICKS = 4096,
    WITNESS_EVERY = 4,
    LOCK_BATCHES = 2,
};

/* In steps. The speed wanders around `CRUISE`, so that the position passes 2^32 periods. */
struct axis {
    int64_t position, velocity, acceleration;
    uint64_t random;
};
static const int64_t CRUISE = 50LL * PERIOD;

static void move(struct axis *axis) {
    axis->random = axis->random * UINT64_C(6364136223846793005) + 1;
    int64_t jolt = (int64_t)(axis->random >> 51) - PERIOD / 16;
    axis->acceleration += jolt - (axis->acceleration >> 4) - ((axis->velocity - CRUISE) >> 11);
    axis->velocity += axis->acceleration;
    axis->position += axis->velocity;
}

/* The witness lies on the parabola through the last three samples. */
static void measure(struct subnyq_sample *sample, const struct axis *axis,
                    const struct subnyq_config *config, uint64_t number) {
    sample->word = (uint16_t)axis->position;
    if (config->witness_every != 0 && number % WITNESS_EVERY == 1) {
        uint32_t slot = number / WITNESS_EVERY % SUBNYQ_WITNESS_SLOTS;
        int64_t back = TICKS - config->witness_ticks[slot];
        int64_t speed = axis->velocity + axis->acceleration * (TICKS - back) / TICKS / 2;
        sample->witness = (uint16_t)(axis->position - speed * back / TICKS);
        sample->word |= SUBNYQ_SAMPLE_WITNESS | slot << SUBNYQ_SAMPLE_SLOT_SHIFT;
    }
}

static bool soak(const char *name, struct subnyq_config config, uint64_t samples) {
    struct subnyq_tracker tracker;
    struct axis axis = {.random = noise_bits(1, config.order)};
    if (!subnyq_plan_witnesses(&config, 1) || !subnyq_init(&tracker, &config)) {
        return false;
    }
    for (uint64_t number = 0; number < samples;) {
        struct subnyq_sample batch[BATCH];
        for (size_t i = 0; i < BATCH; i++, number++) {
            if (number != 0) {
                move(&axis);
            }
            measure(batch + i, &axis, &config, number);
        }
        uint32_t flags = subnyq_track(&tracker, batch, BATCH);
        if (number / BATCH > LOCK_BATCHES &&
            ((flags & FLAGS_UNTRUSTED) || tracker.state.position != axis.position)) {
            printf("%s: flags %#" PRIx32 " and %" PRId64 " steps off before sample %" PRIu64 "\n",
                   name, flags, tracker.state.position - axis.position, number);
            return false;
        }
    }
    printf("%s: %" PRIu64 " samples and %" PRId64 " periods, exact to the step\n", name, samples,
           axis.position / PERIOD);
    return true;
}

int main(int argc, char **argv) {
    uint64_t half = argc == 2 ? strtoull(argv[1], NULL, 10) / 2 : 0;
    if (half == 0) {
        fputs("usage: library_soak SAMPLES\n", stderr);
        return 2;
    }
    struct subnyq_config paper = {.order = 3, .period_ticks = TICKS};
    struct subnyq_config guarded = {.witness_every = WITNESS_EVERY, .period_ticks = TICKS};
    return soak("order 3", paper, half) && soak("auto with witnesses", guarded, half) ? 0 : 1;
}
