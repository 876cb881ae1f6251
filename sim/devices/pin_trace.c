#include "sim/devices/pin_trace.h"

#include <inttypes.h>
#include <math.h>

#define PIN_NAME(constant, port) #port,
static const char *const NAMES[PIN_COUNT] = {ALL_PINS(PIN_NAME)};

static void write_time(struct pin_trace *trace, const struct wires *wires) {
    uint64_t ns = (uint64_t)llround(front_end_time(trace->front_end, wires, wires->tick) * 1e9);
    if (ns != trace->written_ns) {
        fprintf(trace->file, "#%" PRIu64 "\n", ns);
        trace->written_ns = ns;
    }
}

static void step(struct device *device, struct wires *wires, uint32_t changed) {
    struct pin_trace *trace = (struct pin_trace *)device;
    if (trace->front_end->origin == NEVER) {
        return;
    }
    uint32_t pins = trace->written_ns == NEVER ? PINS_ALL : changed;
    write_time(trace, wires);
    for (; pins; pins &= pins - 1) {
        int pin = __builtin_ctz(pins);
        putc_unlocked(wires_high(wires, 1u << pin) ? '1' : '0', trace->file);
        putc_unlocked('A' + pin, trace->file);
        putc_unlocked('\n', trace->file);
    }
}

void pin_trace_init(struct pin_trace *trace, const struct front_end *front_end, FILE *file) {
    *trace = (struct pin_trace){
        {.step = step, .watch = PINS_ALL, .wake = NEVER}, front_end, file, NEVER};
    fputs("$timescale 1 ns $end\n$scope module board $end\n", file);
    for (int pin = 0; pin < PIN_COUNT; pin++) {
        fprintf(file, "$var wire 1 %c %s $end\n", 'A' + pin, NAMES[pin]);
    }
    fputs("$upscope $end\n$enddefinitions $end\n", file);
}

void pin_trace_finish(struct pin_trace *trace, const struct wires *wires) {
    write_time(trace, wires);
}
