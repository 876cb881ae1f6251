/* The generalized algorithm of Buckner, Reed and Aylor, with nothing added but flags.
 *
 * The predicted velocity is the sum of the differences 1 to order - 1. tracker->kept masks the
 * rest, so that one loop serves all orders up to its `depth`, with the differences in registers. */
#include "track_order.h"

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

/* `words` is the union over the run. */
TRACK_COLD static void raise_flags(struct subnyq_tracker *tracker, uint32_t words) {
    uint32_t flags = tracker->state.flags | track_signal_flags(tracker->course.word);
    flags |= near_limit((uint32_t)tracker->state.residual) ? SUBNYQ_MARGIN : 0;
    tracker->state.flags = flags;
    if ((words & NO_PHASE) && !(flags & SUBNYQ_LOST)) {
        subnyq_lose(tracker);
    }
    tracker->seen |= (tracker->state.flags & SUBNYQ_LOST) | track_signal_flags(words);
}

TRACK_INLINE void set_flags(struct subnyq_tracker *tracker, uint32_t words) {
    tracker->state.flags &= SUBNYQ_LOST;
    tracker->seen |= tracker->state.flags;
    if (TRACK_RARELY((words & (NO_PHASE | SUBNYQ_SAMPLE_CLIPPED)) |
                     (tracker->seen & SUBNYQ_MARGIN))) {
        raise_flags(tracker, words);
    }
}

/* One sample, whatever its velocity. */
TRACK_COLD static const struct subnyq_sample *careful_step(struct subnyq_tracker *tracker,
                                                           const struct subnyq_sample *sample) {
    uint32_t word = sample->word;
    uint32_t *difference = tracker->difference;
    uint32_t velocity = 0;
    for (unsigned i = 1; i < tracker->config.order; i++) {
        velocity += difference[i];
    }
    uint32_t residual = wrapped(word - tracker->course.word - velocity);
    velocity += residual;
    track_push(tracker, velocity);
    tracker->course.word = word;
    publish(tracker, (uint64_t)tracker->state.position + (uint64_t)widened(difference[1]),
            difference[1], difference[2]);
    tracker->state.residual = (int32_t)residual;
    tracker->state.flags &= SUBNYQ_LOST;
    uint32_t limits = track_check_limits(tracker);
    tracker->state.flags |= limits;
    raise_flags(tracker, word);
    tracker->seen |= tracker->state.flags;
    return sample + 1;
}

TRACK_INLINE const struct subnyq_sample *run(struct subnyq_tracker *tracker,
                                             const struct subnyq_sample *sample,
                                             const struct subnyq_sample *end, unsigned depth) {
    struct predictor predictor = load(tracker, depth);
    const struct subnyq_window speeds = tracker->speeds;
    const struct subnyq_window accelerations = tracker->accelerations;
    uint32_t last = tracker->course.word;
    uint32_t travel = 0;
    uint32_t raised = 0; /* the residual, plus the margin */
    uint32_t words = 0;
    do {
        uint32_t word = sample->word;
        uint32_t lowest = predict(&predictor, depth) - MARGIN_STEPS;
        raised = (word - last - lowest) & PHASE_MASK;
        if (TRACK_RARELY(raised > 2 * MARGIN_STEPS)) {
            raised = wrapped(raised - MARGIN_STEPS) + MARGIN_STEPS;
            tracker->seen |= SUBNYQ_MARGIN;
        }
        uint32_t velocity = lowest + raised;
        if (TRACK_RARELY(outside(velocity, speeds)) ||
            TRACK_RARELY(outside(velocity - predictor.difference[1], accelerations))) {
            break;
        }
        words |= word;
        last = word;
        travel += velocity;
        push_velocity(predictor.difference, depth - 1, velocity);
    } while (++sample != end);
    tracker->course.word = last;
    store(tracker, &predictor, depth, (uint64_t)tracker->state.position + (uint64_t)widened(travel),
          raised - MARGIN_STEPS);
    set_flags(tracker, words);
    return sample == end ? end : careful_step(tracker, sample);
}

TRACK_HOT static const struct subnyq_sample *run_shallow(struct subnyq_tracker *tracker,
                                                         const struct subnyq_sample *first,
                                                         const struct subnyq_sample *end) {
    return run(tracker, first, end, SHALLOW);
}

static const struct subnyq_sample *run_deep(struct subnyq_tracker *tracker,
                                            const struct subnyq_sample *first,
                                            const struct subnyq_sample *end) {
    return run(tracker, first, end, SUBNYQ_ORDER_MAX);
}

/* The axis is taken to be at rest at this sample's phase. */
TRACK_COLD const struct subnyq_sample *track_paper_first(struct subnyq_tracker *tracker,
                                                         const struct subnyq_sample *first,
                                                         const struct subnyq_sample *end) {
    (void)end;
    for (unsigned i = 1; i < SUBNYQ_ORDER_MAX; i++) {
        tracker->difference[i] = 0;
    }
    tracker->course.word = first->word;
    tracker->stage = STAGE_TRACKING;
    tracker->run = tracker->config.order <= SHALLOW ? run_shallow : run_deep;
    return careful_step(tracker, first);
}

TRACK_INLINE size_t unwrap(struct subnyq_tracker *tracker, const uint16_t *phases,
                           int64_t *positions, size_t count, unsigned depth) {
    struct predictor predictor = load(tracker, depth);
    const struct subnyq_window speeds = tracker->speeds;
    const struct subnyq_window accelerations = tracker->accelerations;
    uint64_t position = (uint64_t)tracker->state.position;
    uint32_t last = tracker->course.word;
    uint32_t residual = 0;

    size_t done = 0;
    for (; done < count; done++) {
        uint32_t predicted = predict(&predictor, depth);
        uint32_t surprise = (uint32_t)(int16_t)(phases[done] - last - predicted);
        uint32_t velocity = predicted + surprise;
        if (TRACK_RARELY(outside(velocity, speeds)) ||
            TRACK_RARELY(outside(velocity - predictor.difference[1], accelerations))) {
            break;
        }
        residual = surprise;
        if (TRACK_RARELY(near_limit(residual))) {
            tracker->seen |= SUBNYQ_MARGIN;
        }
        last = phases[done];
        position += (uint64_t)(int64_t)(int32_t)velocity;
        positions[done] = (int64_t)position;
        push_velocity(predictor.difference, depth - 1, velocity);
    }
    if (done != 0) {
        tracker->course.word = last;
        store(tracker, &predictor, depth, position, residual);
        set_flags(tracker, 0);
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
