/* The times of all rows, for a reader that can make use of uneven ones. */
#ifndef HOST_READER_TIME_LOG_H
#define HOST_READER_TIME_LOG_H

#include <stddef.h>

#include "sw/client/error.h"

/* Start it zeroed, and free `times` at the end. */
struct time_log {
    double *times; /* from the first, in the column's own unit */
    size_t count, capacity;
    bool is_uneven;
};

bool time_log_add(struct time_log *log, double time, struct error *error);

#endif
