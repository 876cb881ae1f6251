/* One Verilated build of the module `board`, as a shared object that exports `subnyq_gateware`. */
#ifndef SIM_GATEWARE_H
#define SIM_GATEWARE_H

#include "sim/pins.h"

struct gateware {
    uint32_t clock_hz;
    /* Seed 0 powers registers and RAM up as zeros; any other, at random where the part does. */
    void *(*create)(uint32_t seed);
    /* Applies the input levels, then runs clock edges until wires->tick is `until` or an output in
     * `watch` has changed, and updates the tick and the output levels. Runs one edge at least. */
    void (*run)(void *self, struct wires *wires, uint32_t watch, uint64_t until);
    /* Dumps every signal from now on as FST; false if the file cannot be written. NULL but in the
     * traced builds, which are slower. */
    bool (*trace)(void *self, const char *path);
    void (*destroy)(void *self);
};

#endif
