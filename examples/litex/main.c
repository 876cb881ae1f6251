/* Tracks at 100 kS/s in the interrupt, and reports the position after each batch. */
#include <generated/csr.h>
#include <generated/mem.h>
#include <irq.h>

#include "subnyq_core.h"

static const struct subnyq_core_config config = {
    .period_ticks = CONFIG_CLOCK_FREQUENCY / 100000,
    .batch = 10,
    .order = SUBNYQ_ORDER_AUTO,
    .witness_every = 2,
};

static struct subnyq_core axis;

/* LiteX's start-up code calls this for every interrupt. */
void isr(void);
void isr(void) {
    uint32_t flags = subnyq_core_service(&axis);
    report_sample_write(axis.samples - 1);
    report_position_write((uint64_t)axis.tracker.state.position);
    report_flags_write(flags);
}

int main(void) {
    enum subnyq_core_result result;
    do {
        result = subnyq_core_start(&axis, (void *)SUBNYQ_BASE, &config, &SUBNYQ_CORE_UNCORRECTED);
    } while (result == SUBNYQ_CORE_ADC_NOT_READY);

    if (result == SUBNYQ_CORE_OK) { /* or the fault pin stays active */
        subnyq_ev_enable_write(1);
        irq_setmask(1U << SUBNYQ_INTERRUPT);
        irq_setie(1);
    }
    for (;;) {
    }
}
