#include "sw/firmware/outputs.h"

bool outputs_are_on(const struct settings *settings) {
    (void)settings;
    return false;
}

bool outputs_check(const struct settings *settings, const struct plan *plan,
                   struct refusal *refusal) {
    (void)settings, (void)plan, (void)refusal;
    return true;
}

void outputs_configure(const struct settings *settings, const struct plan *plan) {
    (void)settings, (void)plan;
}

void outputs_poll(void) {
}

void outputs_start(int64_t position) {
    (void)position;
}

void outputs_preset(int64_t from, int64_t to) {
    (void)from, (void)to;
}

void outputs_update(const struct subnyq_state *state, uint32_t sample, uint32_t flags) {
    (void)state, (void)sample, (void)flags;
}
