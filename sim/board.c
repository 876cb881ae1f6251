#include "sim/board.h"

#include <stddef.h>

void board_power_up(struct board *board, const struct gateware *gateware, struct power_up start) {
    const uint32_t idle_high = PIN_UART_RX | PIN_SERIAL_CLOCK;
    *board = (struct board){.wires = {.clock_hz = gateware->clock_hz, .levels = idle_high},
                            .gateware = gateware,
                            .design = gateware->create(start)};
    gateware->run(board->design, &board->wires, 0, 1);
}

void board_attach(struct board *board, struct device *device) {
    struct device **end = &board->devices;
    while (*end) {
        end = &(*end)->next;
    }
    device->seen = board->wires.levels;
    device->next = NULL;
    *end = device;
}

/* Steps every device that is due, again if one drove a pin that another watches. Returns the pins
 * to watch, and lowers `wake` to the next tick that a device wants. */
static uint32_t step_devices(struct board *board, uint64_t *wake) {
    struct wires *wires = &board->wires;
    uint32_t watch;
    uint32_t driven;
    do {
        watch = driven = 0;
        for (struct device *device = board->devices; device; device = device->next) {
            uint32_t before = wires->levels;
            uint32_t changed = (before ^ device->seen) & device->watch;
            bool woken = device->wake <= wires->tick;
            device->seen = before;
            if (woken) {
                device->wake = NEVER;
            }
            if (changed || woken) {
                device->step(device, wires, changed);
                driven |= before ^ wires->levels;
            }
            watch |= device->watch;
            *wake = device->wake < *wake ? device->wake : *wake;
        }
    } while (driven & watch);
    return watch;
}

bool board_run(struct board *board, uint64_t until, struct error *error) {
    struct wires *wires = &board->wires;
    for (;;) {
        uint64_t wake = until;
        uint32_t watch = step_devices(board, &wake);
        if (wires->failure[0] != '\0') {
            return fail(error, "%s (%.3f us after power-up)", wires->failure,
                        wires_seconds_since(wires, 0) * 1e6);
        }
        if (wires->tick >= until) {
            return true;
        }
        board->gateware->run(board->design, wires, watch,
                             wake > wires->tick ? wake : wires->tick + 1);
    }
}

void board_power_down(struct board *board) {
    if (board->design) {
        board->gateware->destroy(board->design);
        board->design = NULL;
    }
}
