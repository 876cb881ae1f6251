/* One file of samples, in any format. */
#ifndef HOST_READER_SOURCE_H
#define HOST_READER_SOURCE_H

#include "sw/client/error.h"
#include "sw/host/containers/raw.h"
#include "sw/host/reader/time_steps.h"
#include "sw/host/timebase.h"

/* The end of a message from `find_rate`. */
#define RATE_REMEDY "; give the sample rate with --file-rate"

struct channel {
    struct name name, unit; /* the unit may be empty */
};

enum {
    MAX_CHOSEN = 2
};

/* Where to put a channel's values. */
struct tap {
    size_t channel;
    double *values;
};

struct source {
    const char *path;
    char format[64];
    bool gives_no_rate;
    double full_scale; /* the size at which values clip; 0 if the format has none */
    char comment[512]; /* a WAV file's */
    size_t channel_count;
    struct channel channel[MAX_COLUMNS];

    /* May be set before a rewind. The times then go there, and may be uneven. */
    struct time_log *time_log;

    /* Set by `find_rate`. */
    struct timebase timebase;
    char rate_origin[64];
    long double start_time; /* NaN if the file does not say */

    void *self;
    /* Reads MAX_CHOSEN channels at most. `*count` is less than `capacity` only at the end. */
    bool (*read)(void *self, const struct tap *taps, size_t tap_count, size_t capacity,
                 size_t *count, struct error *error);
    /* Once two or more samples have been read, up to the end. A `given` rate stands in for the
     * file's own, but time steps must still be even. */
    bool (*find_rate)(struct source *source, bool given, struct error *error);
    void (*rewind)(void *self);
    void (*close)(void *self);
};

/* `file` must be seekable, and stays the caller's. Once `close` is set it must be called. */
bool is_sound_file(int file);
bool sound_source_open(struct source *source, int file, struct error *error);
bool is_table_file(int file);
/* `raw` is NULL for a file that describes itself. */
bool table_source_open(struct source *source, int file, const struct raw_format *raw,
                       struct error *error);
bool text_source_open(struct source *source, int file, struct error *error);

#endif
