/* A simulated board with its ADC, flash and UART, and a protocol client on the other end.
 *
 *     bench_open(), board_attach() for more devices, bench_boot(), bench_stop(), client_assign(),
 *     client_stream(), bench_start(), bench_finish(), bench_close()
 *
 * The board runs whenever the client waits. */
#ifndef SIM_BENCH_H
#define SIM_BENCH_H

#include "sim/board.h"
#include "sim/devices/adc.h"
#include "sim/devices/comparator.h"
#include "sim/devices/flash.h"
#include "sim/devices/uart.h"
#include "sw/client/client.h"

#define BENCH_DEFAULT_BOARD "icebreaker"
#define BENCH_DEFAULT_ADC "pmod-ad1"

/* Every field may be zero. */
struct bench_config {
    const char *board, *adc;
    const char *option;     /* "serial", for a board on which that output is a build of its own */
    const char *variant;    /* "trace" or "netlist" */
    const char *firmware;   /* an image file, in place of the built one */
    const uint8_t *flash;   /* FLASH_BYTES to start from; the firmware is written over them */
    uint32_t power_up_seed; /* see struct power_up; any but 0 implies the next */
    bool boots_from_flash;  /* with no image in RAM beforehand; a netlist needs this */
    uint64_t noise_seed;    /* of the ADC */
};

/* Must stay where it is while open. */
struct bench {
    struct board board;
    struct front_end front_end;
    struct adc *adc;
    struct comparator comparator;
    struct flash flash;
    struct uart uart;
    struct client client;
    bool is_preloaded; /* the RAM holds the image, and has not run it yet */
    uint32_t hellos;   /* the client's, at the start of the run */
    double run_ends;   /* on the link's clock */
};

/* Powers the board up; no time passes yet. Call bench_close() even after a failure. */
bool bench_open(struct bench *bench, const struct bench_config *config, struct analog *input,
                struct error *error);

/* Wires the encoder's marks and trigger events to their pins. */
void bench_attach_marks(struct bench *bench, const struct encoder *encoder);

/* Runs until the firmware has said hello. */
bool bench_boot(struct bench *bench, struct error *error);

/* Stops sampling, so that the next conversion is the input's time 0. */
bool bench_stop(struct bench *bench, struct error *error);

bool bench_start(struct bench *bench, const struct start_request *start, struct error *error);

/* Runs a counted run on for a short while. Fails if the firmware restarts or overruns the end. */
bool bench_step(struct bench *bench, struct error *error);

/* Steps until client.ended. */
bool bench_finish(struct bench *bench, struct error *error);

/* Runs for so long, passing reports on. */
bool bench_wait(struct bench *bench, double seconds, struct error *error);

/* The input's present time. */
double bench_time(const struct bench *bench);

void bench_close(struct bench *bench);

#endif
