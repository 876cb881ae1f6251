#include "sw/host/link/ports.h"

#include <glob.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FTDI = 0x0403,
    FT2232H = 0x6010, /* iCEBreaker */
    FT231X = 0x6015,  /* ULX3S */
};

/* Above the port's device is its USB interface, and above that the USB device. */
static unsigned long usb_number(const char *port_class, const char *name) {
    char path[PATH_MAX], text[16] = "";
    snprintf(path, sizeof path, "%s/device/../../%s", port_class, name);
    FILE *file = fopen(path, "re");
    if (!file) {
        return 0;
    }
    bool has_text = fgets(text, sizeof text, file) != NULL;
    fclose(file);
    return has_text ? strtoul(text, NULL, 16) : 0;
}

size_t ports_of_bridges(struct port_name ports[MOST_PORTS], const char *classes) {
    char pattern[PATH_MAX];
    glob_t found = {0};
    size_t count = 0;
    snprintf(pattern, sizeof pattern, "%s/ttyUSB*", classes);
    glob(pattern, 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc && count < MOST_PORTS; i++) {
        const char *path = found.gl_pathv[i];
        unsigned long product = usb_number(path, "idProduct");
        if (usb_number(path, "idVendor") == FTDI && (product == FT2232H || product == FT231X)) {
            snprintf(ports[count++].text, sizeof ports->text, "/dev%s", strrchr(path, '/'));
        }
    }
    globfree(&found);
    return count;
}
