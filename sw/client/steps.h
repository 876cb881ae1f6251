/* Positions are counts of steps, and wrap round: that of a lost track may be anything. */
#ifndef CLIENT_STEPS_H
#define CLIENT_STEPS_H

#include <stdint.h>

static inline int64_t steps_between(int64_t from, int64_t to) {
    return (int64_t)((uint64_t)to - (uint64_t)from);
}

#endif
