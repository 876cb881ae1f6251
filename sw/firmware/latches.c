#include "sw/firmware/latches.h"

#include <stdatomic.h>
#include <string.h>

#include "sw/firmware/drivers/link.h"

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

void latches_poll(void) {
    for (uint32_t last = added; taken != last && link_is_free();) {
        atomic_signal_fence(memory_order_acquire);
        memcpy(link_begin_report(), &queue[taken % QUEUE_LATCHES], sizeof *queue);
        link_send_report(REPORT_LATCH, sizeof *queue);
        taken++;
    }
}
