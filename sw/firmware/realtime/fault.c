#include "sw/firmware/realtime/fault.h"

#include "sw/lib/subnyq.h"

static uint32_t delay;
static bool tolerant; /* the position was trusted less than the delay ago */
static bool timing;
static uint32_t doubted_since;

void fault_set_delay(uint32_t samples) {
    delay = samples;
}

bool fault_is_delayed(void) {
    return delay != 0;
}

void fault_end_tolerance(void) {
    tolerant = false;
}

/* A doubt is timed from the end of the batch that it began in, so it never shows early. */
uint32_t fault_filter(uint32_t flags, bool in_doubt, uint32_t sample) {
    if (!in_doubt || !timing) {
        doubted_since = sample;
    }
    timing = in_doubt;
    tolerant = (tolerant || !in_doubt) && sample - doubted_since < delay && !(flags & SUBNYQ_LOST);
    if (!tolerant) {
        return flags;
    }
    /* What is held back still counts as a warning. */
    uint32_t warning = flags & SUBNYQ_UNSURE ? SUBNYQ_BRIDGED : 0;
    return (flags & ~(uint32_t)SUBNYQ_UNSURE) | warning | FAULT_TOLERANT;
}
