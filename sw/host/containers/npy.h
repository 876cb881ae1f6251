/* NumPy's .npy, versions 1 to 3: a vector, a matrix, or a vector of records. */
#ifndef HOST_CONTAINERS_NPY_H
#define HOST_CONTAINERS_NPY_H

#include "sw/host/containers/table.h"

bool is_npy_file(int file);

/* A lone vector has no name but that of its file, so it is named after `path`. */
bool npy_describe(struct table *table, int file, const char *path, struct error *error);

#endif
