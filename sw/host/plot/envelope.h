/* A results file boiled down to a few thousand spans of time, each with its extremes and flags. */
#ifndef HOST_PLOT_ENVELOPE_H
#define HOST_PLOT_ENVELOPE_H

#include "sw/client/error.h"
#include "sw/lib/protocol/flags.h"

enum {
    ENVELOPE_SPANS = 2048
};

enum curve {
    CURVE_POSITION,
    CURVE_VELOCITY,
    CURVE_ACCELERATION,
    CURVE_COUNT,
};

struct span {
    double start, end;
    struct extreme {
        double time, value;
    } lowest[CURVE_COUNT], highest[CURVE_COUNT];
    /* The largest n-th difference of the position, which is order n's residual; NaN if unknown. */
    double residual[SUBNYQ_ORDER_MAX + 1];
    /* The same where every row that enters into it is trusted. */
    double trusted_residual[SUBNYQ_ORDER_MAX + 1];
    uint32_t flags;
};

struct envelope {
    char unit[16];   /* "m", "rev" or "periods" */
    bool is_thinned; /* then the residuals mean nothing */
    size_t count;
    struct span span[ENVELOPE_SPANS];
};

/* Whether the file starts as results do. This uses a pipe up. */
bool is_results_file(const char *path);

/* Takes the rows from `from` to `to` seconds. `envelope` starts as all zeros. */
bool envelope_read(struct envelope *envelope, const char *path, double from, double to,
                   struct error *error);

#endif
