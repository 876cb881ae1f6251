/* The positions of the latest samples. The low 16 bits of each are its measured phase. */
#ifndef SUBNYQ_TRACKER_HISTORY_H
#define SUBNYQ_TRACKER_HISTORY_H

#include "steps.h"

enum {
    HISTORY_SAMPLES = 64
};

struct history {
    uint32_t clock; /* the number of the latest sample; wraps */
    uint32_t began; /* the first sample of the present stretch */
    uint32_t position[HISTORY_SAMPLES];
};

/* A motion at one sample: its position, and the first two backward differences. */
struct parabola {
    uint32_t position, velocity, acceleration;
};

IN_LINE struct parabola parabola_next(struct parabola motion) {
    motion.velocity += motion.acceleration;
    motion.position += motion.velocity;
    return motion;
}

IN_LINE struct parabola parabola_before(struct parabola motion) {
    motion.position -= motion.velocity;
    motion.velocity -= motion.acceleration;
    return motion;
}

/* The same motion up to 2^15 samples later. */
static inline struct parabola parabola_after(struct parabola motion, uint32_t samples) {
    motion.position +=
        samples * motion.velocity + samples * (samples + 1) / 2 * motion.acceleration;
    motion.velocity += samples * motion.acceleration;
    return motion;
}

IN_LINE uint32_t history_at(const struct history *history, uint32_t back) {
    return history->position[(history->clock - back) % HISTORY_SAMPLES];
}

IN_LINE void history_push(struct history *history, uint32_t position) {
    history->position[++history->clock % HISTORY_SAMPLES] = position;
}

/* Through the three samples that end `back` before the latest. */
IN_LINE struct parabola history_parabola(const struct history *history, uint32_t back) {
    uint32_t position = history_at(history, back);
    uint32_t before = history_at(history, back + 1);
    uint32_t velocity = position - before;
    return (struct parabola){position, velocity, velocity - before + history_at(history, back + 2)};
}

/* How many samples back the stretch reaches. */
static inline uint32_t history_age(const struct history *history) {
    return least(history->clock - history->began, HISTORY_SAMPLES - 1);
}

/* Sets the latest `count` samples to a parabola, plus the bits of `kept` of what they were. */
static inline void history_draw(struct history *history, const struct parabola *latest,
                                uint32_t count, uint32_t kept) {
    struct parabola drawn = {latest->position, latest->velocity, latest->acceleration};
    for (uint32_t back = 0; back < count; back++) {
        uint32_t *position = &history->position[(history->clock - back) % HISTORY_SAMPLES];
        *position = (*position & kept) + drawn.position;
        drawn = parabola_before(drawn);
    }
}

/* Gives difference[0] to difference[order] at the latest sample. */
static inline void history_differences(const struct history *history, unsigned order,
                                       uint32_t *difference) {
    for (unsigned back = 0; back <= order; back++) {
        difference[back] = history_at(history, back);
    }
    for (unsigned n = 1; n <= order; n++) {
        for (unsigned i = order; i >= n; i--) {
            difference[i] = difference[i - 1] - difference[i];
        }
    }
}

#endif
