#include "sw/host/commands/sim_serve.h"

#include <errno.h>
#include <fcntl.h>
#include <pty.h>
#include <string.h>
#include <unistd.h>

#include "registers.h"
#include "sw/host/link/interrupt.h"
#include "sw/host/link/serial.h"

_Static_assert(SERIAL_BAUD == UART_BAUD, "a port must run at the gateware's speed");

/* In simulated time. The UART moves 150 bytes each way in a slice. */
static const double SLICE_S = 0.5e-3;
enum {
    SLICE_BYTES = 1024
};

/* Like a USB bridge without flow control, this drops what the other end does not read. */
static bool exchange(struct sim_setup *setup, int terminal, struct error *error) {
    struct bench *bench = &setup->bench;
    const struct byte_queue *waiting = &bench->uart.to_board.queue;
    const struct wires *wires = &bench->board.wires;
    uint8_t bytes[SLICE_BYTES];
    if (waiting->head - waiting->tail < SLICE_BYTES) {
        ssize_t count = read(terminal, bytes, sizeof bytes);
        uart_write(&bench->uart, bytes, count > 0 ? (size_t)count : 0);
    }
    /* The flash is saved before the reply that says so can leave. */
    if (!board_run(&bench->board, wires->tick + wires_ticks(wires, SLICE_S), error) ||
        !sim_setup_save_flash(setup, error) ||
        (setup->pins.stream && !output_check(&setup->pins, error))) {
        return false;
    }
    size_t count = uart_read(&bench->uart, bytes, sizeof bytes);
    return count == 0 || write(terminal, bytes, count) >= 0 || errno == EAGAIN ||
           fail(error, "cannot write to the pseudo-terminal: %s", strerror(errno));
}

static bool serve_on(struct sim_setup *setup, int terminal, int port, double duration,
                     struct error *error) {
    struct termios mode;
    tcgetattr(port, &mode);
    cfmakeraw(&mode);
    tcsetattr(port, TCSANOW, &mode);
    fcntl(terminal, F_SETFL, O_NONBLOCK);
    if (!bench_start(&setup->bench, &(struct start_request){0}, error)) {
        return false;
    }
    interrupt_catch();
    puts(ttyname(port));
    fflush(stdout);
    fprintf(stderr, "The simulated board is on --port %s. Ctrl-C ends it.\n", ttyname(port));
    while (!interrupted() && bench_time(&setup->bench) < duration) {
        if (!exchange(setup, terminal, error)) {
            return false;
        }
    }
    return sim_setup_commit(setup, error);
}

bool sim_serve(struct sim_setup *setup, double duration, struct error *error) {
    int terminal;
    int port; /* held open, so that the terminal outlives each command that uses it */
    if (openpty(&terminal, &port, NULL, NULL, NULL) != 0) {
        return fail(error, "cannot make a pseudo-terminal: %s", strerror(errno));
    }
    bool served = serve_on(setup, terminal, port, duration, error);
    close(port);
    close(terminal);
    return served;
}
