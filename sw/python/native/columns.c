#include "sw/python/native/columns.h"

#include <string.h>

#include "sw/host/track/wide.h"
#include "sw/lib/protocol/flags.h"
#include "sw/python/native/prefetch.h"

/* In a loop of its own, many quotients are taken at once. */
WIDE static void divide(double *values, size_t count, double divisor) {
    for (size_t i = 0; i < count; i++) {
        values[i] /= divisor;
    }
}

bool columns_add(struct columns *columns, const struct result *rows, size_t count,
                 struct scale scale, struct timebase timebase, struct error *error) {
    if (count > columns->capacity - columns->count) {
        return fail(error, "there are more rows than samples");
    }
    const long double period = timebase_period(timebase);
    const long double step = scale_per_period(&scale) / SUBNYQ_STEPS_PER_PERIOD;
    const double ticks = (double)timebase.ticks;
    const double length = (double)step, speed = (double)(step / period);
    const double acceleration = (double)(step / period / period);
    const struct columns to = *columns;
    uint32_t any_flags = 0;
    for (size_t i = 0, at = to.count; i < count; i++, at++) {
        const struct result row = rows[i];
        to.time[at] = (double)(int64_t)row.sample * ticks;
        to.position[at] = ((double)row.position + row.fraction) * length;
        to.velocity[at] = row.velocity * speed;
        to.acceleration[at] = row.acceleration * acceleration;
        any_flags |= row.flags;
    }
    divide(to.time + to.count, count, (double)timebase.clock_hz);
    memset(to.trusted + to.count, true, count);
    /* Pages of the flags that stay zero are never touched, and so cost neither time nor memory. */
    for (size_t i = 0; any_flags && i < count; i++) {
        to.flags[to.count + i] = rows[i].flags;
        to.trusted[to.count + i] = !(rows[i].flags & FLAGS_UNTRUSTED);
    }
    columns->count += count;
    prefetch(to.time, to.capacity, columns->count, count);
    prefetch(to.position, to.capacity, columns->count, count);
    prefetch(to.velocity, to.capacity, columns->count, count);
    prefetch(to.acceleration, to.capacity, columns->count, count);
    columns->unit = scale_unit(&scale);
    return true;
}
