/* The tracker gives only the position of a row's last sample. The others are unwrapped once more,
 * backwards from there at its velocity, and that must end on the previous row's position. So a
 * preset, a repair or rough motion gives no sum rather than a wrong one. */
#include "sw/firmware/realtime/row_span.h"

#include "sw/firmware/realtime/axis.h"
#include "sw/lib/protocol/protocol.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    REACH = PERIOD / 4,                /* by which a step may differ from the last one */
    MOST_WAITING = PLAN_MAX_BATCH + 8, /* samples; with more, the tracker needs the cycles */
};

static uint32_t count; /* of samples in a row; 0 for no sums */
static uint32_t previous_at, previous_position;

void row_sum_pace(const struct plan *plan, uint32_t stride) {
    count = plan->sums_rows && stride <= ROW_SUM_MAX_SAMPLES ? stride : 0;
    previous_at = axis.tracked - count - 1;
}

uint32_t row_sum_take(void) {
    const uint32_t position = (uint32_t)axis.tracker.state.position;
    const uint32_t travel = position - previous_position;
    const bool follows = axis.tracked - previous_at == count;
    previous_at = axis.tracked;
    previous_position = position;
    if (!follows || ((reg_read(REG_FIFO_HEAD) - axis.tracked) & UINT16_MAX) > MOST_WAITING) {
        return (uint32_t)ROW_NO_SUM;
    }
    const struct subnyq_sample *first = fifo_ring() + (axis.tracked - 1 - count) % FIFO_DEPTH;
    const struct subnyq_sample *sample = first + count;
    const uint32_t last = sample->word;
    const uint32_t longest_step = (uint32_t)axis.tracker.state.velocity + REACH;
    uint32_t offset = 0, sum = 0, shortfalls = 0;
    do {
        sum += offset;
        offset -= longest_step;
        uint32_t shortfall = ((--sample)->word - last - offset) % PERIOD;
        shortfalls |= shortfall;
        offset += shortfall;
    } while (sample != first);
    return shortfalls < 2 * REACH && offset + travel == 0 ? sum : (uint32_t)ROW_NO_SUM;
}
