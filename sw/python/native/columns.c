#include "sw/python/native/columns.h"

#include "sw/lib/protocol/flags.h"

bool columns_add(struct columns *columns, const struct result *rows, size_t count,
                 struct scale scale, struct timebase timebase, struct error *error) {
    if (count > columns->capacity - columns->count) {
        return fail(error, "there are more rows than samples");
    }
    const long double period = timebase_period(timebase);
    const long double step = scale_per_period(&scale) / SUBNYQ_STEPS_PER_PERIOD;
    const double ticks = (double)timebase.ticks, clock_hz = (double)timebase.clock_hz;
    const double length = (double)step, speed = (double)(step / period);
    const double acceleration = (double)(step / period / period);
    const struct columns to = *columns;
    for (size_t i = 0, at = to.count; i < count; i++, at++) {
        const struct result row = rows[i];
        to.time[at] = (double)(int64_t)row.sample * ticks / clock_hz;
        to.position[at] = ((double)row.position + row.fraction) * length;
        to.velocity[at] = row.velocity * speed;
        to.acceleration[at] = row.acceleration * acceleration;
        to.flags[at] = row.flags;
        to.trusted[at] = !(row.flags & FLAGS_UNTRUSTED);
    }
    columns->count += count;
    columns->unit = scale_unit(&scale);
    return true;
}
