/* Finds the serial ports that may be a board's. */
#ifndef HOST_LINK_PORTS_H
#define HOST_LINK_PORTS_H

#include <stddef.h>

enum {
    MOST_PORTS = 64
};

struct port_name {
    char text[64];
};

/* Those behind the kinds of USB bridge that the boards have. It opens none of them. `classes` is
 * /sys/class/tty, or a folder like it. Returns their number. */
size_t ports_of_bridges(struct port_name ports[MOST_PORTS], const char *classes);

#endif
