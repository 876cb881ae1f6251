/* Arithmetic on positions, which wrap. */
#ifndef FIRMWARE_POSITION_H
#define FIRMWARE_POSITION_H

#include <stdint.h>

static inline int64_t position_plus(int64_t position, int64_t distance) {
    return (int64_t)((uint64_t)position + (uint64_t)distance);
}

static inline int64_t position_minus(int64_t position, int64_t distance) {
    return (int64_t)((uint64_t)position - (uint64_t)distance);
}

#endif
