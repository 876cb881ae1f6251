/* A motion from a file: positions in the unit that their column names, brought to even steps of
 * time. */
#ifndef HOST_FILES_MOTION_FILE_H
#define HOST_FILES_MOTION_FILE_H

#include "sw/host/reader/options.h"

struct motion_file {
    double *positions; /* in signal periods, starting at 0; from malloc(), for the caller to free */
    size_t count;      /* two or more */
    double interval;   /* in seconds */
};

/* `arguments` supplies reader_options. A file in metres needs a scale with a pitch, and one in
 * revolutions a scale with lines: otherwise it is a usage error. Names the column that it used on
 * standard error. */
bool motion_file_load(struct motion_file *motion, const char *path,
                      const struct arguments *arguments, const struct scale *scale,
                      struct error *error);

#endif
