#include "sim/devices/comparator.h"

#include <math.h>

/* A mark edge that is crossed and crossed back within this many ticks may be missed. */
static const uint64_t LOOK_AHEAD_TICKS = 256;

/* It is odd inside a mark. */
static double zone_at(const struct comparator *comparator, const struct wires *wires,
                      uint64_t tick) {
    const struct encoder *encoder = comparator->encoder;
    double time = front_end_time(comparator->front_end, wires, tick);
    return encoder_mark_edges(encoder, motion_position(&encoder->motion, time));
}

/* The last tick from `from` on that is in the same zone, looking only so far ahead. */
static uint64_t end_of_zone(const struct comparator *comparator, const struct wires *wires,
                            uint64_t from, double zone) {
    uint64_t beyond = from + LOOK_AHEAD_TICKS;
    if (zone_at(comparator, wires, beyond) == zone) {
        return beyond;
    }
    while (beyond - from > 1) {
        uint64_t middle = from + (beyond - from) / 2;
        if (zone_at(comparator, wires, middle) == zone) {
            from = middle;
        } else {
            beyond = middle;
        }
    }
    return from;
}

static void wake_before(struct comparator *comparator, const struct wires *wires, double time) {
    const double for_ever = 1e9;
    if (comparator->front_end->origin != NEVER && time < for_ever) {
        uint64_t tick = comparator->front_end->origin + wires_ticks(wires, time) - 1;
        if (tick < comparator->device.wake) {
            comparator->device.wake = tick;
        }
    }
}

/* The levels are those that the next clock edge should see. */
static void step(struct device *device, struct wires *wires, uint32_t changed) {
    struct comparator *comparator = (struct comparator *)device;
    const struct encoder *encoder = comparator->encoder;
    bool started = comparator->front_end->origin != NEVER;
    if (changed && wires->tick != comparator->front_end->origin && device->wake != NEVER) {
        return;
    }
    uint64_t next = wires->tick + 1;
    uint32_t driven = 0;
    uint32_t high = 0;
    uint32_t low = 0;

    device->wake = NEVER;
    if (encoder->mark_width > 0) {
        double zone = zone_at(comparator, wires, next);
        driven = PIN_MARK;
        high = fmod(zone, 2) != 0 ? PIN_MARK : 0;
        device->wake = started ? end_of_zone(comparator, wires, next, zone) : NEVER;
    }
    double time = front_end_time(comparator->front_end, wires, next);
    for (size_t i = 0; i < encoder->event_count; i++) {
        const struct event *event = &encoder->events[i];
        uint32_t raises = event->kind == EVENT_TRIGGER      ? PIN_TRIGGER
                          : event->kind == EVENT_FALSE_MARK ? PIN_MARK
                                                            : 0;
        driven |= raises;
        if (started && event_is_active(event, time)) {
            high |= raises;
            low |= event->kind == EVENT_NO_MARK || event->kind == EVENT_UNPLUG ? PIN_MARK : 0;
        }
        wake_before(comparator, wires, event_next_change(event, time));
    }
    uint32_t inverted = encoder->mark_is_low ? driven & PIN_MARK : 0;
    wires->levels = (wires->levels & ~driven) | ((high & ~low) ^ inverted);
}

void comparator_init(struct comparator *comparator, const struct encoder *encoder,
                     const struct front_end *front_end) {
    /* Time 0 comes with a conversion. */
    *comparator = (struct comparator){{.step = step, .watch = PIN_ADC_CS_N}, encoder, front_end};
}
