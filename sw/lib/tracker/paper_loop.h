/* The paper's mode, a fixed order without witnesses: paper_step() as fast loops, with nothing added
 * but flags. */
#ifndef SUBNYQ_TRACKER_PAPER_LOOP_H
#define SUBNYQ_TRACKER_PAPER_LOOP_H

#include "reading.h"

enum {
    SHALLOW = 3 /* orders up to this have the faster loop */
};

struct paper_loop {
    bool has_begun;
    unsigned order;
    uint32_t word, lowest; /* of the latest sample; what each prediction starts from */
    uint32_t difference[SUBNYQ_ORDER_MAX];
    uint32_t kept[SUBNYQ_ORDER_MAX]; /* masks the differences that this order leaves out */
};

/* The axis is taken to be at rest at the next sample that has a signal. */
void paper_loop_start(struct paper_loop *loop, unsigned order);

/* Each takes 1 to `count` samples, and returns how many: up to that sample, and after it. */
typedef uint32_t paper_run(struct paper_loop *loop, struct reading *reading,
                           const struct subnyq_sample *samples, uint32_t count);
paper_run paper_loop_begin, paper_loop_shallow, paper_loop_deep;

/* The same for bare phases, giving their positions. Takes none until the loop has begun. */
uint32_t paper_loop_unwrap(struct paper_loop *loop, struct reading *reading, const uint16_t *phases,
                           int64_t *positions, uint32_t count);

#endif
