/* MATLAB's .mat, versions 4 to 7.3. */
#ifndef HOST_CONTAINERS_MAT_H
#define HOST_CONTAINERS_MAT_H

#include "sw/host/containers/table.h"

bool is_mat_file(int file);

/* Copies the numbers to `scratch`, which must be empty, and describes them there. */
bool mat_unpack(struct table *table, int file, int scratch, struct error *error);

#endif
