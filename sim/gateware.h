/* One Verilated build of the module `board`, as a shared object that exports `subnyq_gateware`. */
#ifndef SIM_GATEWARE_H
#define SIM_GATEWARE_H

#include <stddef.h>

#include "sim/pins.h"

struct power_up {
    uint32_t
        seed; /* 0 leaves registers and RAM as zeros; any other, at random where the part does */
    const uint8_t *ram; /* what the RAM starts with, if not NULL; a netlist ignores it */
    size_t ram_bytes;
};

struct gateware {
    uint32_t clock_hz;
    void *(*create)(struct power_up power_up);
    /* Applies the input levels, then runs clock edges until wires->tick is `until` or an output in
     * `watch` has changed, and updates the tick and the output levels. Runs one edge at least. */
    void (*run)(void *self, struct wires *wires, uint32_t watch, uint64_t until);
    /* Dumps every signal from now on as FST; false if the file cannot be written. NULL but in the
     * traced builds, which are slower. */
    bool (*trace)(void *self, const char *path);
    void (*destroy)(void *self);
};

#endif
