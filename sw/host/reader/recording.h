/* The one reader of sampled signals: WAV, text or arrays, in one file or in one for each channel.
 * It streams. Open it, choose channels, scan it, and then read it. */
#ifndef HOST_READER_RECORDING_H
#define HOST_READER_RECORDING_H

#include "sw/host/reader/source.h"

enum {
    RECORDING_MAX_FILES = 2,
    RECORDING_BLOCK = 4096
};

struct recording {
    size_t file_count;
    int file[RECORDING_MAX_FILES];
    struct source source[RECORDING_MAX_FILES];

    size_t channel_count; /* of all files, in turn */
    size_t chosen_count, chosen[MAX_CHOSEN];

    double assumed_rate; /* may be set, for a file that gives none */

    /* Known after recording_scan(). */
    uint64_t samples;
    struct timebase timebase;
    const char *rate_origin;
    double lowest[MAX_CHOSEN], highest[MAX_CHOSEN];

    /* The block that was read last. Voltages are in volts, whatever unit their column has. */
    size_t count;
    double values[MAX_CHOSEN][RECORDING_BLOCK];
};

/* `raw` is NULL for files that describe themselves. Returns NULL on failure. */
struct recording *recording_open(const char *const *paths, size_t path_count,
                                 const struct raw_format *raw, struct error *error);
void recording_close(struct recording *recording);

/* One without a name in the file is named by its number. */
const struct channel *recording_channel(const struct recording *recording, size_t channel);

/* Chooses `count` channels from a list such as "CH1,CH3" or "2,1". With no list: those named sin
 * and cos, or else the first ones, or the first of each file. */
bool recording_choose(struct recording *recording, const char *list, size_t count,
                      struct error *error);

typedef bool block_visitor(void *context, const struct recording *recording, struct error *error);

/* Reads and checks everything, showing each block to `visit` unless that is NULL, and settles the
 * rate. A `given_rate` above 0 overrides the file's. Leaves the recording at its start. */
bool recording_scan(struct recording *recording, double given_rate, block_visitor *visit,
                    void *context, struct error *error);

/* Reads the next block, which is short or empty only at the end. */
bool recording_read(struct recording *recording, struct error *error);

/* Back to the start. A pipe was copied when it was opened, so this works for it too. */
void recording_rewind(struct recording *recording);

#endif
