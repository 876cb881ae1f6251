/* A recorded sin/cos pair, streamed from a file, with what a first pass shows of it. */
#ifndef HOST_FILES_CAPTURE_H
#define HOST_FILES_CAPTURE_H

#include "sw/host/cli/track_options.h"
#include "sw/host/files/results.h"
#include "sw/host/reader/options.h"

/* The share of the ADC's range to give to an amplitude of 1. */
#define CAPTURE_FULL_SCALE_SHARE 0.8

struct capture {
    uint64_t samples;
    struct timebase timebase;
    double interval; /* the same, in seconds */
    struct shape shape;
    struct recorder_notes notes;
    struct recording *recording;
    size_t next; /* in the recording's block */
};

/* `paths` are one file, or one for each channel. Reads them through once, so that nearly every
 * fault in them shows here. After a failure there is nothing to close. */
bool capture_open(struct capture *capture, const char *const *paths, size_t path_count,
                  const struct arguments *arguments, struct error *error);

/* The same, but it leaves shape_warn() to the caller, and a file that gives no rate is taken to
 * have `rate`, if that is above 0. */
bool capture_open_assuming(struct capture *capture, const char *const *paths, size_t path_count,
                           const struct arguments *arguments, double rate, struct error *error);

/* The pairs as they are in the file. It points to `capture`. */
struct pair_source capture_source(struct capture *capture);

/* Each channel centred, and both scaled alike: 1.0 is the signal's amplitude where it is strong;
 * spikes may lie far beyond. `*count` is less than `capacity` only at the end. */
bool capture_read(struct capture *capture, struct pair *pairs, size_t capacity, size_t *count,
                  struct error *error);

/* Does nothing to a capture that is all zeros. */
void capture_close(struct capture *capture);

#endif
