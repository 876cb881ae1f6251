#include "sw/host/reader/time_log.h"

#include <stdlib.h>

bool time_log_add(struct time_log *log, double time, struct error *error) {
    if (log->count == log->capacity) {
        double *grown = reallocarray(log->times, 2 * log->capacity + 1024, sizeof *grown);
        if (!grown) {
            return fail(error, "out of memory");
        }
        log->times = grown;
        log->capacity = 2 * log->capacity + 1024;
    }
    log->times[log->count++] = time;
    return true;
}
