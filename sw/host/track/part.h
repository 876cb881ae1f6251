/* Some of a source's pairs: every `step`th, from `first` to before `end`. */
#ifndef HOST_TRACK_PART_H
#define HOST_TRACK_PART_H

#include <stdint.h>

#include "sw/host/track/pair_source.h"

struct part {
    struct pair_source whole;
    uint64_t first, end, step;
    uint64_t taken, next; /* private: from the whole so far, and the next to keep */
};

/* It points to `part`. */
struct pair_source part_source(struct part *part);

#endif
