/* A recorded sin/cos pair, streamed from WAV or text: each channel centred, both scaled alike. */
#ifndef HOST_FILES_CAPTURE_H
#define HOST_FILES_CAPTURE_H

#include "sw/host/cli/arguments.h"
#include "sw/host/files/results.h"

/* --channels, --file-rate and the like: add this table to a command that reads a capture or a
 * motion file. */
extern const struct option_spec reader_options[];

/* The share of the ADC's range to give to 1.0 below. */
#define CAPTURE_FULL_SCALE_SHARE 0.8

/* 1.0 is the signal's amplitude where it is strong. Spikes may lie far beyond. */
struct pair {
    double sin, cos;
};

struct capture {
    uint64_t samples;
    struct timebase timebase;
    double interval;    /* the same, in seconds */
    struct pair centre; /* in the file's units */
    double amplitude;   /* likewise */
    struct recording *recording;
};

/* `paths` are one file, or one for each channel. Reads them through once, so that nearly every
 * fault in them shows here. After a failure there is nothing to close. */
bool capture_open(struct capture *capture, const char *const *paths, size_t path_count,
                  const struct arguments *arguments, struct error *error);

/* `*count` is less than `capacity` only at the end. */
bool capture_read(struct capture *capture, struct pair *pairs, size_t capacity, size_t *count,
                  struct error *error);

/* Does nothing to a capture that is all zeros. */
void capture_close(struct capture *capture);

#endif
