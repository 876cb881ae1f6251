/* A byte link to a board: a serial port, or the UART pins of a simulated one. */
#ifndef CLIENT_TRANSPORT_H
#define CLIENT_TRANSPORT_H

#include <stddef.h>
#include <stdint.h>

#include "sw/client/error.h"

struct transport {
    void *self;
    bool (*send)(void *self, const uint8_t *bytes, size_t count, struct error *error);
    /* Waits until some bytes have come or `timeout_s` has passed on the link's own clock; a
     * simulated board runs only inside this call. `*count` is 0 after a timeout. */
    bool (*receive)(void *self, uint8_t *bytes, size_t capacity, size_t *count, double timeout_s,
                    struct error *error);
    /* The link's own clock, in seconds. */
    double (*now)(void *self);
};

#endif
