#include "sim/pins.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

uint64_t wires_ticks(const struct wires *wires, double seconds) {
    const double rounding_error = 1e-6;
    return (uint64_t)fmax(0, ceil(seconds * wires->clock_hz - rounding_error));
}

void wires_fail(struct wires *wires, const char *format, ...) {
    if (wires->failure[0] != '\0') {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(wires->failure, sizeof wires->failure, format, arguments);
    va_end(arguments);
}
