/* Results as NumPy arrays, in the units of the command's CSV. */
#ifndef PYTHON_NATIVE_COLUMNS_H
#define PYTHON_NATIVE_COLUMNS_H

#include "sw/client/error.h"
#include "sw/host/scale.h"
#include "sw/host/smoothing/row_maker.h"
#include "sw/host/timebase.h"

/* Python supplies the arrays and their capacity. `flags` must be all zeros. */
struct columns {
    double *time, *position, *velocity, *acceleration;
    uint32_t *flags;
    bool *trusted;
    size_t capacity, count;
    const char *unit, *speed_basis;
};

bool columns_add(struct columns *columns, const struct result *rows, size_t count,
                 struct scale scale, struct timebase timebase, struct error *error);

#endif
