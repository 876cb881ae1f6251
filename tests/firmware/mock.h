/* The gateware's registers and a host, for the firmware compiled natively. Time passes with each
 * register read, and the interrupt comes at any of them. A broken rule aborts. */
#ifndef TESTS_FIRMWARE_MOCK_H
#define TESTS_FIRMWARE_MOCK_H

#include "sim/devices/flash.h"
#include "sw/lib/protocol/settings.h"

#define MOCK_CLOCK_HZ 24000000

struct mock {
    struct flash flash;
    void (*on_power_cut)(void); /* must not return */
    bool adc_broken, restarted;
    bool uart_stalled; /* the UART takes nothing */
    double speed;      /* of the encoder, in periods per second */
    uint32_t indicators;
    void (*on_report)(const struct frame *frame);
    struct frame reply; /* the latest */
    uint32_t replies;
};

extern struct mock mock;

/* Sets up `mock`; then board_power_up() may be called. */
void mock_init(void);

/* Runs the firmware's main loop. */
void mock_run(double seconds);

/* Lets time pass with interrupts held. */
void mock_stall(double seconds);

/* Returns when the firmware has taken the bytes. */
void mock_send(const void *bytes, size_t count);

/* Sends a request under a new sequence number and returns its reply. */
const struct frame *mock_request(enum message_type type, const void *payload, size_t size);

const struct frame *mock_set(enum setting setting, int64_t value);
struct settings mock_get(void);
struct board_info mock_info(void);

#endif
