/* The predicted velocity is the sum of the differences 1 to order - 1. Masking the rest lets one
 * loop serve all orders up to its `depth`, with the differences in registers. */
#include "paper_loop.h"

#include "tuning.h"

/* The loops keep the velocity plus this, which makes it positive, and cheap to widen. */
static const uint32_t BIAS = 0x80000000U;

enum {
    LONGEST_RUN = 64, /* of the shallow loop */
    SLOW = 1 << 24,   /* between velocities under this, the distance of such a run fits a word */
};

OUT_OF_LINE void paper_loop_start(struct paper_loop *loop, unsigned order) {
    *loop = (struct paper_loop){
        .order = order, .difference[1] = BIAS, .lowest = (order == 1 ? BIAS : 0) - PERIOD / 2};
    for (unsigned n = 0; n < order; n++) {
        loop->kept[n] = UINT32_MAX;
    }
}

/* `words` is the union over the run. */
HOT_LOOP APART static void raise_flags(const struct paper_loop *loop, struct reading *reading,
                                       uint32_t words) {
    bool near_limit = !is_within((uint32_t)reading->state.residual, MARGIN);
    reading->seen |= signal_flags(words, NO_PHASE);
    reading_raise(reading, signal_flags(loop->word, NO_PHASE) | (near_limit ? SUBNYQ_MARGIN : 0U) |
                               (words & NO_PHASE ? SUBNYQ_LOST : 0U));
}

/* Returns the residual plus half a period; `lowest` is the prediction less that. */
IN_LINE uint32_t measure(struct reading *reading, uint32_t word, uint32_t lowest,
                         uint32_t *unflagged) {
    const uint32_t raised = (word - lowest) & PHASE_MASK;
    if (RARELY(raised - (PERIOD / 2 - MARGIN) > *unflagged)) {
        reading->seen |= SUBNYQ_MARGIN;
        *unflagged = UINT32_MAX; /* so that noise costs no more than motion */
    }
    return raised;
}

/* `sum` is that of the velocities, modulo 2^32. No residual exceeds half a period, so over a run of
 * LONGEST_RUN the velocities at its ends give the distance to within a third of 2^31. */
HOT_LOOP APART static void end_fast_run(struct reading *reading, uint32_t sum, uint32_t count,
                                        uint32_t before, uint32_t after) {
    const uint32_t rough =
        (shifted(before, 8) + shifted(after, 8)) * count + shifted(after - before, 8);
    const int64_t estimate = widened(rough) * 128;
    reading_move(reading, estimate + widened(sum - (uint32_t)estimate) - widened(sum));
    if (has_overflowed(before, after) && !reading_is_lost(reading)) {
        reading_raise(reading, SUBNYQ_LIMIT | SUBNYQ_LOST);
    }
}

/* The loop of the top rates. It adds the distance up in one word, and looks for overflow once. */
HOT_LOOP uint32_t paper_loop_shallow(struct paper_loop *loop, struct reading *reading,
                                     const struct subnyq_sample *samples, uint32_t count) {
    count = least(count, LONGEST_RUN);
    const struct subnyq_sample *const end = samples + count;
    const uint32_t offset = loop->lowest;
    uint32_t phase = loop->word, velocity = loop->difference[1], change = loop->difference[2];
    uint32_t raised, words = 0, unflagged = 2 * MARGIN;
    if (loop->order == SHALLOW) {
        do {
            const uint32_t word = samples++->word;
            change += offset;
            raised = measure(reading, word, phase + velocity + change, &unflagged);
            phase += velocity += change += raised;
            words |= word;
        } while (samples != end);
    } else {
        const uint32_t kept = loop->kept[1];
        do {
            const uint32_t word = samples++->word;
            change = velocity;
            velocity = (velocity & kept) + offset;
            raised = measure(reading, word, phase + velocity, &unflagged);
            phase += velocity += raised;
            words |= word;
        } while (samples != end);
        change = velocity - change;
    }

    const uint32_t before = loop->difference[1] - BIAS;
    uint32_t sum = phase - loop->word;
    if (count % 2 != 0) {
        KEEP_BRANCH();
        sum -= BIAS;
    }
    loop->word = end[-1].word;
    loop->difference[1] = velocity;
    loop->difference[2] = change;
    struct subnyq_state *state = &reading->state;
    reading_move(reading, widened(sum));
    state->velocity = (int64_t)velocity - BIAS;
    state->acceleration = widened(change);
    state->residual = (int32_t)(raised - PERIOD / 2);
    reading->seen |= state->flags &= SUBNYQ_LOST;
    if (RARELY((words & (NO_PHASE | SUBNYQ_SAMPLE_CLIPPED)) | (unflagged & BIAS))) {
        raise_flags(loop, reading, words);
    }
    if (RARELY(((before + SLOW) | (velocity - BIAS + SLOW)) >= 2 * SLOW)) {
        end_fast_run(reading, sum, count, before, velocity - BIAS);
    }
    return count;
}

/* Takes `samples`, or else `phases`, whose positions it then gives. The sample at which the
 * velocity overflows ends the run, unless the count is lost already. A shallow order can overflow
 * only from a velocity that is near to it. */
IN_LINE uint32_t run(struct paper_loop *loop, struct reading *reading,
                     const struct subnyq_sample *samples, const uint16_t *phases,
                     int64_t *positions, uint32_t count, unsigned depth) {
    uint32_t difference[SUBNYQ_ORDER_MAX], kept[SUBNYQ_ORDER_MAX];
#pragma GCC unroll 8
    for (unsigned n = 1; n < depth; n++) {
        difference[n] = loop->difference[n];
        kept[n] = depth > SHALLOW && n <= SHALLOW ? UINT32_MAX : loop->kept[n];
    }
    const uint32_t offset = loop->lowest;
    const uint32_t near = reading_is_lost(reading) ? 0 : BIAS / 4;
    uint64_t position = (uint64_t)reading->state.position;
    uint32_t last = loop->word, raised = 0, words = 0, flags = reading->state.flags & SUBNYQ_LOST;
    uint32_t unflagged = 2 * MARGIN;
    uint32_t i = 0;
    do {
        uint32_t word = positions ? phases[i] : samples[i].word;
        uint32_t next = offset;
#pragma GCC unroll 8
        for (unsigned n = 1; n < depth; n++) {
            next += difference[n] & kept[n];
        }
        raised = measure(reading, word, last + next, &unflagged);
        next += raised;
        position += (uint64_t)next - BIAS;
        if (positions) {
            positions[i] = (int64_t)position;
        }
        i++;
        words |= last = word;
#pragma GCC unroll 8
        for (unsigned n = 1; n < depth; n++) {
            uint32_t higher = next - difference[n];
            difference[n] = next;
            next = higher;
        }
        if ((depth > SHALLOW || RARELY(difference[1] + BIAS / 8 < near)) &&
            RARELY(has_overflowed(difference[1] - difference[2] - BIAS, difference[1] - BIAS)) &&
            near != 0 && !(words & NO_PHASE)) {
            flags = SUBNYQ_LIMIT | SUBNYQ_LOST;
            break;
        }
    } while (i != count);
#pragma GCC unroll 8
    for (unsigned n = 1; n < depth; n++) {
        loop->difference[n] = difference[n];
    }
    loop->word = last;
    reading->state =
        (struct subnyq_state){(int64_t)position, (int64_t)difference[1] - BIAS,
                              widened(difference[2]), (int32_t)(raised - PERIOD / 2), flags};
    reading->seen |= flags;
    if (RARELY((words & (NO_PHASE | SUBNYQ_SAMPLE_CLIPPED)) | (reading->seen & SUBNYQ_MARGIN))) {
        raise_flags(loop, reading, words);
    }
    return i;
}

HOT_LOOP uint32_t paper_loop_deep(struct paper_loop *loop, struct reading *reading,
                                  const struct subnyq_sample *samples, uint32_t count) {
    return run(loop, reading, samples, NULL, NULL, count, SUBNYQ_ORDER_MAX);
}

OUT_OF_LINE uint32_t paper_loop_begin(struct paper_loop *loop, struct reading *reading,
                                      const struct subnyq_sample *samples, uint32_t count) {
    loop->has_begun = !(samples->word & NO_PHASE);
    uint32_t taken = 0;
    do {
        loop->word = samples[taken++].word;
        reading->seen |= loop->word & SUBNYQ_SAMPLE_CLIPPED ? SUBNYQ_CLIPPED : 0U;
    } while (!loop->has_begun && taken < count && (samples[taken].word & NO_PHASE));
    reading->state.velocity = reading->state.acceleration = reading->state.residual = 0;
    reading->state.flags &= SUBNYQ_LOST;
    reading_raise(reading, reading->state.flags | signal_flags(loop->word, NO_PHASE) |
                               (loop->has_begun ? 0U : SUBNYQ_UNSURE));
    return taken;
}

uint32_t paper_loop_unwrap(struct paper_loop *loop, struct reading *reading, const uint16_t *phases,
                           int64_t *positions, uint32_t count) {
    if (!loop->has_begun || !positions) {
        return 0;
    }
    return loop->order > SHALLOW
               ? run(loop, reading, NULL, phases, positions, count, SUBNYQ_ORDER_MAX)
               : run(loop, reading, NULL, phases, positions, count, SHALLOW);
}
