/* The generalized algorithm of Buckner, Reed and Aylor, with nothing added but flags.
 *
 * The predicted velocity is the sum of the differences 1 to order - 1. tracker->kept masks the
 * rest, so that one loop serves all orders up to its `depth`, with the differences in registers. */
#include "track.h"

enum {
    SHALLOW = 3
};

struct predictor {
    uint32_t difference[SUBNYQ_ORDER_MAX], kept[SUBNYQ_ORDER_MAX];
};

TRACK_INLINE struct predictor load(const struct subnyq_tracker *tracker, unsigned depth) {
    struct predictor predictor;
#pragma GCC unroll 8
    for (unsigned i = 1; i < depth; i++) {
        predictor.difference[i] = tracker->difference[i];
        predictor.kept[i] = tracker->kept[i];
    }
    return predictor;
}

TRACK_INLINE uint32_t predict(const struct predictor *predictor, unsigned depth) {
    uint32_t velocity = 0;
#pragma GCC unroll 8
    for (unsigned i = 1; i < depth; i++) {
        bool needed = depth > SHALLOW && i <= SHALLOW;
        velocity += predictor->difference[i] & (needed ? UINT32_MAX : predictor->kept[i]);
    }
    return velocity;
}

TRACK_INLINE void advance(struct predictor *predictor, unsigned depth, uint32_t velocity) {
#pragma GCC unroll 8
    for (unsigned i = 1; i < depth; i++) {
        uint32_t higher = velocity - predictor->difference[i];
        predictor->difference[i] = velocity;
        velocity = higher;
    }
}

TRACK_INLINE void store(struct subnyq_tracker *tracker, const struct predictor *predictor,
                        unsigned depth, uint64_t position, uint32_t residual) {
#pragma GCC unroll 8
    for (unsigned i = 1; i < depth; i++) {
        tracker->difference[i] = predictor->difference[i];
    }
    publish(tracker, position, predictor->difference[1], predictor->difference[2]);
    tracker->state.residual = (int32_t)residual;
}

TRACK_INLINE bool near_limit(uint32_t residual) {
    return residual + MARGIN_STEPS > 2 * MARGIN_STEPS;
}

TRACK_INLINE bool in_windows(const struct subnyq_window *speeds,
                             const struct subnyq_window *accelerations, uint32_t velocity,
                             uint32_t before) {
    return !outside(velocity, *speeds) && !outside(velocity - before, *accelerations);
}

/* `words` is the union over the run, and `seen` holds its margin flag. */
TRACK_COLD static void raise_flags(struct subnyq_tracker *tracker, uint32_t words, uint32_t seen) {
    uint32_t flags = tracker->state.flags | signal_flags(tracker->course.word);
    flags |= near_limit((uint32_t)tracker->state.residual) ? SUBNYQ_MARGIN : 0;
    bool newly_lost = (words & NO_PHASE) && !(flags & SUBNYQ_LOST);
    tracker->state.flags = flags;
    if (newly_lost) {
        subnyq_lose(tracker);
    }
    tracker->seen |= tracker->state.flags | signal_flags(words) | seen;
}

TRACK_INLINE void set_flags(struct subnyq_tracker *tracker, uint32_t words, uint32_t seen) {
    tracker->state.flags &= SUBNYQ_LOST;
    tracker->seen |= tracker->state.flags;
    if (TRACK_RARELY((words & (NO_PHASE | SUBNYQ_SAMPLE_CLIPPED)) | seen)) {
        raise_flags(tracker, words, seen);
    }
}

/* One sample, whatever its velocity. */
TRACK_COLD static size_t careful_step(struct subnyq_tracker *tracker, uint32_t word) {
    uint32_t *difference = tracker->difference;
    uint32_t velocity = 0;
    for (unsigned i = 1; i < tracker->config.order; i++) {
        velocity += difference[i];
    }
    uint32_t residual = wrapped(word - tracker->course.word - velocity);
    velocity += residual;
    for (unsigned i = 1; i < SUBNYQ_ORDER_MAX; i++) {
        uint32_t higher = velocity - difference[i];
        difference[i] = velocity;
        velocity = higher;
    }
    tracker->course.word = word;
    publish(tracker, (uint64_t)tracker->state.position + (uint64_t)widened(difference[1]),
            difference[1], difference[2]);
    tracker->state.residual = (int32_t)residual;
    tracker->state.flags &= SUBNYQ_LOST;
    uint32_t limits = track_check_limits(tracker);
    tracker->state.flags |= limits;
    raise_flags(tracker, word, 0);
    return 1;
}

TRACK_INLINE size_t run(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                        size_t count, unsigned depth) {
    struct predictor predictor = load(tracker, depth);
    const struct subnyq_window speeds = tracker->speeds;
    const struct subnyq_window accelerations = tracker->accelerations;
    uint32_t last = tracker->course.word;
    uint32_t travel = 0;
    uint32_t residual = 0;
    uint32_t words = 0;
    uint32_t seen = 0;
    size_t left = count;
    const struct subnyq_sample *sample = samples;
    do {
        uint32_t word = sample->word;
        uint32_t predicted = predict(&predictor, depth);
        uint32_t surprise = wrapped(word - last - predicted);
        uint32_t velocity = predicted + surprise;
        if (TRACK_RARELY(!in_windows(&speeds, &accelerations, velocity, predictor.difference[1]))) {
            if (left == count) {
                return careful_step(tracker, word);
            }
            break;
        }
        residual = surprise;
        seen |= near_limit(residual);
        words |= word;
        last = word;
        travel += velocity;
        advance(&predictor, depth, velocity);
        sample++;
    } while (--left != 0);
    tracker->course.word = last;
    store(tracker, &predictor, depth, (uint64_t)tracker->state.position + (uint64_t)widened(travel),
          residual);
    set_flags(tracker, words, seen * SUBNYQ_MARGIN);
    return count - left;
}

TRACK_HOT static size_t run_shallow(struct subnyq_tracker *tracker,
                                    const struct subnyq_sample *samples, size_t count) {
    return run(tracker, samples, count, SHALLOW);
}

static size_t run_deep(struct subnyq_tracker *tracker, const struct subnyq_sample *samples,
                       size_t count) {
    return run(tracker, samples, count, SUBNYQ_ORDER_MAX);
}

/* The axis is taken to be at rest at this sample's phase. */
TRACK_COLD size_t track_paper_first(struct subnyq_tracker *tracker,
                                    const struct subnyq_sample *samples, size_t count) {
    (void)count;
    for (unsigned i = 1; i < SUBNYQ_ORDER_MAX; i++) {
        tracker->difference[i] = 0;
    }
    tracker->course.word = samples->word;
    tracker->stage = STAGE_TRACKING;
    tracker->run = tracker->config.order <= SHALLOW ? run_shallow : run_deep;
    return careful_step(tracker, samples->word);
}

TRACK_INLINE size_t unwrap(struct subnyq_tracker *tracker, const uint16_t *phases,
                           int64_t *positions, size_t count, unsigned depth) {
    struct predictor predictor = load(tracker, depth);
    const struct subnyq_window speeds = tracker->speeds;
    const struct subnyq_window accelerations = tracker->accelerations;
    uint64_t position = (uint64_t)tracker->state.position;
    uint32_t last = tracker->course.word;
    uint32_t residual = 0;
    uint32_t seen = 0;
    size_t done = 0;
    for (; done < count; done++) {
        uint32_t predicted = predict(&predictor, depth);
        uint32_t surprise = (uint32_t)(int16_t)(phases[done] - last - predicted);
        uint32_t velocity = predicted + surprise;
        if (TRACK_RARELY(!in_windows(&speeds, &accelerations, velocity, predictor.difference[1]))) {
            break;
        }
        residual = surprise;
        seen |= near_limit(residual);
        last = phases[done];
        position += (uint64_t)(int64_t)(int32_t)velocity;
        positions[done] = (int64_t)position;
        advance(&predictor, depth, velocity);
    }
    if (done != 0) {
        tracker->course.word = last;
        store(tracker, &predictor, depth, position, residual);
        set_flags(tracker, 0, seen * SUBNYQ_MARGIN);
    }
    return done;
}

/* Stops before a sample that is outside the windows, and returns how many it took. */
size_t track_paper_unwrap(struct subnyq_tracker *tracker, const uint16_t *phases,
                          int64_t *positions, size_t count) {
    return tracker->config.order <= SHALLOW
               ? unwrap(tracker, phases, positions, count, SHALLOW)
               : unwrap(tracker, phases, positions, count, SUBNYQ_ORDER_MAX);
}
