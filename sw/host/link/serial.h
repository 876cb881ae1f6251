/* A serial port or pseudo-terminal as a transport, through termios. */
#ifndef HOST_LINK_SERIAL_H
#define HOST_LINK_SERIAL_H

#include "sw/client/transport.h"

#define SERIAL_BAUD 3000000

struct serial {
    const char *path;
    int file;
};

/* Takes the port for this process alone. After a failure there is nothing to close. */
bool serial_open(struct serial *serial, const char *path, struct error *error);

struct transport serial_transport(struct serial *serial);

void serial_close(struct serial *serial);

#endif
