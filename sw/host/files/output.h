/* An output file that takes its name only once it is complete, so that a failed or interrupted
 * command leaves an existing file as it was. Pipes and devices are written directly. */
#ifndef HOST_FILES_OUTPUT_H
#define HOST_FILES_OUTPUT_H

#include <limits.h>
#include <stdio.h>

#include "sw/client/error.h"

/* Must stay where it is while open. */
struct output {
    FILE *stream;
    const char *name;       /* for messages */
    char path[PATH_MAX];    /* what `stream` writes to, for a library that wants a file name */
    char target[PATH_MAX];  /* what `path` will be renamed to; empty if written directly */
    bool reader_left;       /* a write failed since nothing reads the pipe any more */
    struct output *earlier; /* open outputs, for the signal handler */
};

/* Whether the path, which may be NULL, ends in ".wav". */
bool names_wav(const char *path);

/* NULL or "-" is standard output. Unless the command handles SIGINT, SIGTERM and SIGHUP itself,
 * they discard the output. */
bool output_open(struct output *output, const char *path, struct error *error);

/* Fails if a write has failed. Cheap; call it right after writing, while errno tells why. */
bool output_check(struct output *output, struct error *error);

/* Closes the output and puts it in place. If that fails, it is discarded. */
bool output_commit(struct output *output, struct error *error);

/* Does nothing to an output that is closed, failed to open, or is all zeros. */
void output_discard(struct output *output);

/* After a failure, keeps what cannot be made again: under its name if that is free, and otherwise
 * beside it. Text is cut back to whole lines. Adds where it is to the error's message. */
void output_salvage(struct output *output, bool is_text, struct error *error);

#endif
