#include "sw/firmware/reference.h"

#include <hardware.h>

#include "sw/firmware/sampling.h"
#include "sw/lib/flags.h"

static int64_t home;
static bool homing;

void reference_configure(const struct settings *settings) {
    (void)settings;
}

void reference_home(int64_t position) {
    uint32_t held = interrupts_hold();
    home = position;
    homing = true;
    interrupts_restore(held);
}

bool reference_is_homing(void) {
    return homing;
}

void reference_preset(int64_t from, int64_t to) {
    (void)from, (void)to;
    homing = false;
}

void reference_start(void) {
    homing = false;
}

void reference_edge(const struct edge *edge) {
    if (homing && edge->rising && !(edge->flags & SUBNYQ_UNSURE)) {
        homing = false;
        sampling_preset(home + (edge->state->position - edge->position));
    }
}

void reference_missed_edges(void) {
}
