/* Long arrays are taken a block at a time, with too much work between blocks for the processor to
 * read ahead by itself. */
#ifndef PYTHON_NATIVE_PREFETCH_H
#define PYTHON_NATIVE_PREFETCH_H

#include <stddef.h>

/* Starts to bring `count` values from `next` on into the cache, as far as the array's `length`. */
static inline void prefetch(const double *array, size_t length, size_t next, size_t count) {
    const size_t per_cache_line = 8;
    for (size_t i = next; i < next + count && i < length; i += per_cache_line) {
        __builtin_prefetch(array + i);
    }
}

#endif
