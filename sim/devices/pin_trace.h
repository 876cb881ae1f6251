/* Writes the board's pins as a VCD whose times, in nanoseconds, are those of the results. */
#ifndef SIM_DEVICES_PIN_TRACE_H
#define SIM_DEVICES_PIN_TRACE_H

#include <stdio.h>

#include "sim/devices/front_end.h"

/* Attach it last. */
struct pin_trace {
    struct device device;
    const struct front_end *front_end;
    FILE *file;
    uint64_t written_ns; /* NEVER before time 0 */
};

void pin_trace_init(struct pin_trace *trace, const struct front_end *front_end, FILE *file);

/* Extends the trace to the present. */
void pin_trace_finish(struct pin_trace *trace, const struct wires *wires);

#endif
