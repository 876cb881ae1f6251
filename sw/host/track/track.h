/* Tracks a recorded sin/cos pair, with the whole of it in view: what `subnyq track` does between
 * its reader and its writer. Memory is fixed and time is linear. See docs/recordings.md. */
#ifndef HOST_TRACK_TRACK_H
#define HOST_TRACK_TRACK_H

#include "sw/host/track/periodic_error.h"
#include "sw/host/track/shape.h"

/* What a recorder knew. All zeros is nothing. */
struct recorder_notes {
    double full_scale; /* in the source's unit */
    bool knows_speed;
    double speed;       /* periods a second, counted as with `reverse` off */
    uint64_t speed_at;  /* a sample of the source */
    double travel;      /* in periods, counted likewise, from there to `travel_to` */
    uint64_t travel_to; /* 0 if it is not known */
    bool knows_calibration;
    struct calibration calibration; /* its offsets are parts of `full_scale` */
};

struct track_options {
    struct settings settings;
    struct timebase timebase; /* of the samples that are kept, and so of the results */
    uint64_t decimation;      /* 1 or more */
    uint64_t first, end;      /* of the kept samples, those that are tracked */
    uint32_t stride;          /* from one row to the next */
    double bandwidth;         /* Hz; 0 for none */
    bool has_centre, has_start_speed, learns_harmonics, starts_at_phase;
    struct pair centre;
    double start_speed; /* periods a second */
    struct recorder_notes notes;
    const struct shape *shape; /* of the whole source, with `centre`, if that is known already */

    /* As asked for, in seconds: see track_options_fit(). */
    double period, from, to;
};

struct track_sink {
    void *self;
    bool (*take)(void *self, const struct result *rows, size_t count, struct error *error);
};

struct track_report {
    struct shape shape;      /* for shape_warn() */
    struct calibration ring; /* as fitted, with no offsets; all zeros if it was not */
    /* Its samples are numbered as in the results. Its speed is known from `start_speed` if there is
     * one, and else from the notes. */
    struct unwrap_report unwrap;
    double start_speed; /* periods a second, from the first sample with a signal to the next */
    double
        misses_travel_by; /* that of the notes, in periods; if this is not 0, all rows are lost */
    struct periodic_error harmonics;
};

/* The recipe that the rows are made by. */
struct row_recipe track_recipe(const struct track_options *options);

/* Reads the source twice or more, and gives each row to the sink once. */
bool track(const struct pair_source *source, const struct track_options *options,
           const struct track_sink *sink, struct track_report *report, struct error *error);

#endif
