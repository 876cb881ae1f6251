#include "sw/host/error.h"

#include <stdarg.h>
#include <stdio.h>

bool fail(struct error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = EXIT_FAILED;
    return false;
}

bool fail_usage(struct error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = EXIT_USAGE;
    return false;
}

bool fail_within(struct error *error, const char *format, ...) {
    struct error inner = *error;
    char context[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    /* A long file name must not push the cause out. */
    fail(error, "%.400s: %s", context, inner.message);
    error->status = inner.status;
    return false;
}

bool fail_lost(struct error *error) {
    fail(error, "the track ended lost: do not trust the position");
    error->status = EXIT_LOST;
    return false;
}
