/* The predicted velocity is the sum of the differences 1 to order - 1. Masking the rest lets one
 * loop serve all orders up to its `depth`, with the differences in registers. */
#include "paper_loop.h"

#include "tuning.h"

/* The loop keeps the velocity plus this, which makes it positive, and cheap to add up in 64 bits.
 */
static const uint32_t BIAS = 0x80000000U;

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
    uint32_t i = 0, travel = 0, carries = 0; /* two words add up faster than one of 64 bits */
    do {
        uint32_t word = positions ? phases[i] : samples[i].word;
        uint32_t next = offset;
#pragma GCC unroll 8
        for (unsigned n = 1; n < depth; n++) {
            next += difference[n] & kept[n];
        }
        raised = (word - last - next) & PHASE_MASK; /* the residual plus half a period */
        if (RARELY(raised - (PERIOD / 2 - MARGIN) > unflagged)) {
            reading->seen |= SUBNYQ_MARGIN;
            unflagged = UINT32_MAX; /* so that noise costs no more than motion */
        }
        next += raised;
        if (positions) {
            position += (uint64_t)next - BIAS;
            positions[i] = (int64_t)position;
        } else {
            travel += next;
            carries += travel < next;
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
    position += positions ? 0 : (uint64_t)(carries - i / 2) << 32 | travel;
    if (!positions && i % 2 != 0) {
        KEEP_BRANCH();
        position -= BIAS;
    }
    reading->state =
        (struct subnyq_state){(int64_t)position, (int64_t)difference[1] - BIAS,
                              widened(difference[2]), (int32_t)(raised - PERIOD / 2), flags};
    reading->seen |= flags;
    if (RARELY((words & (NO_PHASE | SUBNYQ_SAMPLE_CLIPPED)) | (reading->seen & SUBNYQ_MARGIN))) {
        raise_flags(loop, reading, words);
    }
    return i;
}

HOT_LOOP uint32_t paper_loop_shallow(struct paper_loop *loop, struct reading *reading,
                                     const struct subnyq_sample *samples, uint32_t count) {
    return run(loop, reading, samples, NULL, NULL, count, SHALLOW);
}

uint32_t paper_loop_deep(struct paper_loop *loop, struct reading *reading,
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
