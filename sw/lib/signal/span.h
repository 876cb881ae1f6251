/* The least and the greatest of some values. */
#ifndef SUBNYQ_SPAN_H
#define SUBNYQ_SPAN_H

#include <stdint.h>

struct span {
    int32_t low, high;
};

static inline struct span span_of(int32_t value) {
    return (struct span){value, value};
}

static inline void span_widen(struct span *span, int32_t value) {
    if (value < span->low) {
        span->low = value;
    }
    if (value > span->high) {
        span->high = value;
    }
}

static inline int32_t span_width(struct span span) {
    return span.high - span.low;
}

#endif
