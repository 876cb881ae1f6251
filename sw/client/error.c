#include "sw/client/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "sw/client/text.h"

static const char WARNING[] = "subnyq: warning: ";

static _Thread_local struct {
    char *lines;
    size_t size;
} kept;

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

void warn_user(const char *format, ...) {
    struct error warning;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    tell_user(WARNING, warning.message);
}

void tell_user(const char *label, const char *message) {
    struct error clean;
    snprintf(clean.message, sizeof clean.message, "%s", message);
    for (char *next = clean.message; *next; next++) {
        if ((unsigned char)*next < ' ' || *next == '\x7f') {
            *next = '?';
        }
    }
    if (kept.lines) {
        text_append(kept.lines, kept.size, "", "%s%s\n", label == WARNING ? "" : label,
                    clean.message);
    } else {
        fprintf(stderr, "%s%s\n", label, clean.message);
    }
}

void tell_user_into(char *lines, size_t size) {
    kept.lines = lines;
    kept.size = size;
}
