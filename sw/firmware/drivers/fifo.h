/* The sample FIFO. Samples are numbered from the start of sampling, and the numbers may wrap. */
#ifndef FIRMWARE_FIFO_H
#define FIRMWARE_FIFO_H

#include <hardware.h>

#define FIFO_OVERFLOW (1u << FIFO_OVERFLOW_BIT)

/* The ring repeats in memory, so the samples from there on lie in a row. */
static inline const struct subnyq_sample *fifo_sample(uint32_t number) {
    return fifo_ring() + number % FIFO_DEPTH;
}

/* How many have come, from this one on, up to several times what the FIFO holds. */
static inline uint32_t fifo_count_from(uint32_t number) {
    return (reg_read(REG_FIFO_HEAD) - number) % (8 * FIFO_DEPTH);
}

static inline void fifo_free_before(uint32_t number) {
    reg_write(REG_FIFO_TAIL, number & ~FIFO_OVERFLOW);
}

#endif
