/* The signal's mean level, from any selection of samples, and whether that is weak. */
#ifndef SUBNYQ_HEALTH_H
#define SUBNYQ_HEALTH_H

#include "../subnyq.h"

#define HEALTH_LEVEL_SCALE 16

/* Starts as all zeros, but for `weak_below`. */
struct health {
    int32_t weak_below; /* a magnitude */
    int32_t level;      /* the smoothed magnitude times HEALTH_LEVEL_SCALE; 0 before any signal */
    bool is_weak;
};

static inline void health_observe(struct health *health, const struct subnyq_sample *sample) {
    if (!(sample->word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD))) {
        int32_t level = health->level ? health->level : sample->magnitude * HEALTH_LEVEL_SCALE;
        int32_t hysteresis = health->is_weak ? health->weak_below : 0;
        health->level = level + sample->magnitude - (int32_t)((uint32_t)level / HEALTH_LEVEL_SCALE);
        health->is_weak = health->level < health->weak_below * HEALTH_LEVEL_SCALE + hysteresis;
    }
}

#endif
