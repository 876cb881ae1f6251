/* Runs a Verilated board together with the devices on its pins. */
#ifndef SIM_BOARD_H
#define SIM_BOARD_H

#include "sim/gateware.h"
#include "sw/client/error.h"

struct board {
    struct wires wires;
    const struct gateware *gateware;
    void *design;
    struct device *devices;
};

void board_power_up(struct board *board, const struct gateware *gateware, struct power_up start);

/* Devices are stepped in the order of attaching. */
void board_attach(struct board *board, struct device *device);

/* Runs to the tick `until`. Fails as soon as a device has reported a broken rule. */
bool board_run(struct board *board, uint64_t until, struct error *error);

void board_power_down(struct board *board);

#endif
