#include "sw/host/track/reading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sw/client/steps.h"
#include "sw/host/track/unwrap.h"
#include "sw/lib/signal/ring.h"
#include "sw/lib/tracker/limits.h"

enum {
    RESULTS = 8 * POLAR_POINTS, /* at a time, so that they stay in the fastest cache */
    LONGEST_STRIDE = POLAR_POINTS / 2,
};

struct reader {
    const struct reading_setup *setup;
    const struct reading_sink *sink;
    bool has_origin;
    int64_t origin;
    uint32_t lasting_flags;
    struct ring ring;
    struct health health;
    struct limits limits;
    uint64_t next_check;
    struct result results[RESULTS];
    struct meter meter;
};

static void begin(struct reader *reader) {
    const struct reading_setup *setup = reader->setup;
    const struct settings *settings = setup->meter.settings;
    const int64_t *value = settings->value;
    struct timebase timebase = setup->timebase;
    while ((timebase.ticks | timebase.clock_hz) > UINT32_MAX) {
        timebase = (struct timebase){timebase.ticks / 2 + 1, timebase.clock_hz / 2 + 1};
    }
    limits_init(&reader->limits,
                (struct sample_rate){(uint32_t)timebase.clock_hz, (uint32_t)timebase.ticks},
                value[SETTING_MAX_SPEED], value[SETTING_MAX_ACCELERATION]);
    reader->next_check = reader->limits.stride ? 0 : UINT64_MAX;
    struct settings of_codes = *settings; /* the meter gives a clipped pair the highest codes */
    of_codes.value[SETTING_CLIP_LEVEL] = MILLION - MILLION / 200;
    ring_configure(&reader->ring, &of_codes);
    ring_start(&reader->ring);
    const double weak = (double)value[SETTING_WEAK_AMPLITUDE] / MILLION / METER_NOMINAL_SHARE;
    reader->health =
        (struct health){(int32_t)(weak * METER_CODE_SHARE * PHASE_FULL_SCALE_MAGNITUDE), 0, false};
    memset(reader->results, 0, sizeof reader->results);
    reader->has_origin = false;
    reader->origin = 0;
    reader->lasting_flags = setup->flags;
}

/* Samples before the first with a signal stand at 0. */
static void describe(struct reader *reader, const struct unwrapped *block) {
    const int64_t *positions = block->positions;
    const uint64_t first = reader->setup->first + block->first;
    size_t i = 0;
    for (; !reader->has_origin && i < block->count && block->flags[i] & SUBNYQ_NO_SIGNAL; i++) {
        reader->results[i] = (struct result){.sample = first + i, .flags = block->flags[i]};
    }
    int64_t speed = steps_between(positions[(ptrdiff_t)i - 2], positions[(ptrdiff_t)i - 1]);
    if (!reader->has_origin && i < block->count) {
        reader->has_origin = true;
        reader->origin = reader->setup->starts_at_phase ? 0 : positions[i];
        speed = block->first + i == 0 ? speed : 0;
        reader->results[i] = (struct result){
            first + i, positions[i] - reader->origin, 0, (double)speed, 0, block->flags[i]};
        i++;
    }
    const uint16_t *flags = block->flags;
    const int64_t origin = reader->origin;
    int64_t latest = positions[(ptrdiff_t)i - 1];
    double velocity = (double)speed;
    /* The fractions are 0 from the start. */
    for (const size_t count = block->count; i < count; i++) {
        struct result *result = &reader->results[i];
        const int64_t position = positions[i];
        const double before = velocity;
        velocity = (double)steps_between(latest, position);
        latest = position;
        result->sample = first + i;
        result->position = steps_between(origin, position);
        result->velocity = velocity;
        result->acceleration = velocity - before;
        result->flags = flags[i];
    }
}

/* Returns the flags that the signal earns at this result's sample. */
static uint32_t examine(struct reader *reader, const struct meter_group *group, size_t place,
                        const struct result *result) {
    struct subnyq_sample sample;
    uint32_t flags = group->flags | reader->ring.flags;
    if (!(result->flags & SUBNYQ_BRIDGED) && meter_sample(group, place, &sample)) {
        const struct subnyq_state track = {.position = result->position,
                                           .flags = result->flags | reader->lasting_flags};
        health_observe(&reader->health, &sample);
        sample.word |= reader->setup->is_flattened ? SUBNYQ_SAMPLE_CLIPPED : 0;
        flags =
            group->flags | ring_observe(&reader->ring, &sample, (uint32_t)result->sample, &track);
    }
    reader->lasting_flags |= flags & FLAGS_UNCOUNTABLE ? SUBNYQ_LOST : 0;
    return flags | reader->lasting_flags | (reader->health.is_weak ? FLAG_WEAK : 0);
}

static void check_signal(struct reader *reader, const struct unwrapped *block) {
    const uint32_t steady_stride =
        reader->setup->meter.stride < LONGEST_STRIDE ? reader->setup->meter.stride : LONGEST_STRIDE;
    for (size_t start = 0; start < block->count; start += POLAR_POINTS) {
        const struct meter_group *group = meter_group_of(&reader->meter, block->first + start);
        const size_t count =
            block->count - start < POLAR_POINTS ? block->count - start : POLAR_POINTS;
        const size_t stride = group->is_steady && count == POLAR_POINTS ? steady_stride : 1;
        /* A regular choice could keep to a few phases. */
        const size_t place = ((uint32_t)(block->first + start) * 0x9E3779B1U >> 20) & (stride - 1);
        for (size_t i = 0; i < count; i += stride) {
            struct result *results = &reader->results[start + i];
            const uint32_t flags = examine(reader, group, i + place, &results[place]);
            for (size_t j = 0; flags && j < stride; j++) {
                results[j].flags |= flags;
            }
        }
    }
}

static void check_limits(struct reader *reader, const struct unwrapped *block) {
    for (; reader->next_check < block->first + block->count;
         reader->next_check += reader->limits.stride) {
        size_t i = reader->next_check - block->first;
        const int64_t *x = &block->positions[i];
        const uint32_t speed = (uint32_t)x[0] - (uint32_t)x[-1];
        const struct parabola track = {(uint32_t)x[0], speed,
                                       speed - (uint32_t)x[-1] + (uint32_t)x[-2]};
        if (reader->results[i].flags & (SUBNYQ_BRIDGED | SUBNYQ_LOST | SUBNYQ_NO_SIGNAL)) {
            limits_restart(&reader->limits);
        } else if (limits_are_exceeded(&reader->limits, &track)) {
            reader->lasting_flags |= SUBNYQ_LOST;
            for (reader->results[i].flags |= SUBNYQ_LIMIT; i < block->count; i++) {
                reader->results[i].flags |= SUBNYQ_LOST;
            }
        }
    }
}

static bool take_part(struct reader *reader, const struct unwrapped *block, struct error *error) {
    describe(reader, block);
    check_signal(reader, block);
    check_limits(reader, block);
    const struct reading_block results = {reader->results, block->count, reader->origin,
                                          &reader->meter, block->first};
    return reader->sink->take(reader->sink->self, &results, error);
}

static bool take(void *self, const struct unwrapped *block, struct error *error) {
    for (size_t i = 0; i < block->count; i += RESULTS) {
        const size_t count = block->count - i < RESULTS ? block->count - i : RESULTS;
        const struct unwrapped part = {block->first + i, count, block->positions + i,
                                       block->flags + i};
        if (!take_part(self, &part, error)) {
            return false;
        }
    }
    return true;
}

bool reading_run(const struct reading_setup *setup, const struct reading_sink *sink,
                 struct reading_report *report, struct error *error) {
    struct reader *reader = malloc(sizeof *reader);
    if (!reader) {
        return fail(error, "out of memory");
    }
    reader->setup = setup;
    reader->sink = sink;
    begin(reader);
    const struct phase_source phases = meter_open(&reader->meter, &setup->meter);
    const bool done = unwrap(&phases, &setup->unwrap, &(struct position_sink){reader, take},
                             &report->unwrap, error);
    report->unwrap.is_lost |= (reader->lasting_flags & SUBNYQ_LOST) != 0;
    report->wander = done ? reader->meter.drift.wander : 0;
    free(reader);
    return done;
}
