/* Takes the numbers out of a MATLAB file's variables, structs and cells, through libmatio. */
#ifndef HOST_CONTAINERS_MAT_VARIABLES_H
#define HOST_CONTAINERS_MAT_VARIABLES_H

#include "sw/host/containers/table.h"

struct mat_copy {
    int file, scratch;
    size_t variables;     /* that the file has at least */
    uint64_t most_values; /* that a file of its size can hold */
};

/* For a process that ends afterwards: it frees nothing. */
bool mat_variables_copy(struct table *table, const struct mat_copy *copy, struct error *error);

#endif
