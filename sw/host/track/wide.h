/* WIDE has a function compiled for each width of vector, and the processor's own chosen as the
 * program loads. The results are the same: no sum is reordered, and no product fused. */
#ifndef HOST_TRACK_WIDE_H
#define HOST_TRACK_WIDE_H

#include <stdint.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_ADDRESS__)
#define WIDE __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDE
#endif

#endif
