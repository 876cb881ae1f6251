#ifndef HOST_SORT_H
#define HOST_SORT_H

#include <stddef.h>

/* Into rising order. */
void sort_doubles(double *values, size_t count);

#endif
