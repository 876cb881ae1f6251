#include "sw/firmware/realtime/latches.h"

#include <stdatomic.h>

enum {
    QUEUE_LATCHES = 32
};

static struct latch queue[QUEUE_LATCHES];
static volatile uint32_t added, taken;
static uint16_t number;
static bool missed;

void latches_add(const struct edge *edge) {
    number = (uint16_t)(number + missed);
    missed = false;
    if (added - taken < QUEUE_LATCHES) {
        queue[added % QUEUE_LATCHES] = (struct latch){edge->sample, edge->position, edge->ticks,
                                                      (uint16_t)edge->flags, number};
        added++;
    }
    number++;
}

void latches_missed_edges(void) {
    missed = true;
}

bool latches_take(struct latch *latch) {
    if (taken == added) {
        return false;
    }
    atomic_signal_fence(memory_order_acquire);
    *latch = queue[taken % QUEUE_LATCHES];
    atomic_signal_fence(memory_order_release);
    taken++;
    return true;
}
