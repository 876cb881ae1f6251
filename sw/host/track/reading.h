/* One reading of a recording, from pairs to a result for each sample: the meter, the unwrapping,
 * and a board's checks of the signal and of the limits. */
#ifndef HOST_TRACK_READING_H
#define HOST_TRACK_READING_H

#include "sw/host/smoothing/row_maker.h"
#include "sw/host/timebase.h"
#include "sw/host/track/meter.h"

struct reading_setup {
    struct meter_setup meter;
    struct unwrap_options unwrap;
    struct timebase timebase;
    uint64_t first;       /* the number that the first sample gets */
    uint32_t flags;       /* that every sample gets */
    bool is_flattened;    /* see struct shape: a flat peak is then no sign of a stuck channel */
    bool starts_at_phase; /* of the first sample, rather than at 0 */
};

struct reading_block {
    const struct result *results;
    size_t count;
    int64_t origin; /* a position plus this is the signal's phase, and whole periods */
    const struct meter *meter;
    uint64_t offset; /* of the first of them, for meter_group_of() */
};

struct reading_sink {
    void *self;
    bool (*take)(void *self, const struct reading_block *block, struct error *error);
};

struct reading_report {
    struct unwrap_report unwrap;
    double wander; /* as in struct drift */
};

bool reading_run(const struct reading_setup *setup, const struct reading_sink *sink,
                 struct reading_report *report, struct error *error);

#endif
