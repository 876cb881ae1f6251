#include "sw/firmware/realtime/row_span.h"

#include "sw/firmware/drivers/fifo.h"
#include "sw/firmware/realtime/axis.h"
#include "sw/firmware/realtime/rows.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    REACH = PERIOD / 4,                /* by which a step may differ from the last one */
    MOST_WAITING = PLAN_MAX_BATCH + 8, /* samples; with more, the tracker needs the cycles */
    LONG_AGO = 1 << 30,
};

static uint32_t summed_count; /* of samples in a row; 0 for no sums */
static bool copies_phases;
static uint32_t previous_at, previous_position;

void row_span_pace(const struct plan *plan, uint32_t stride) {
    summed_count = plan->sums_rows && stride <= ROW_SUM_MAX_SAMPLES ? stride : 0;
    copies_phases = plan->copies_phases;
    previous_at = axis.tracked - LONG_AGO;
}

/* The tracker gives only the position of a row's last sample. The others are unwrapped once more,
 * backwards from there at its velocity, and that must end on the previous row's position. So a
 * preset, a repair or rough motion gives no sum rather than a wrong one. */
static uint32_t sum_of(uint32_t count, uint32_t travel) {
    if (count != summed_count || fifo_count_from(axis.tracked) > MOST_WAITING) {
        return (uint32_t)ROW_NO_SUM;
    }
    const struct subnyq_sample *first = fifo_sample(axis.tracked - 1 - count);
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

/* New samples overwrite the oldest, so the FIFO is asked afterwards whether those were intact. */
static void copy_phases(uint32_t *row, uint32_t count) {
    typedef uint16_t __attribute__((may_alias)) half_word;
    half_word *phase = (half_word *)row + offsetof(struct phase_row, phases) / 2;
    const struct subnyq_sample *sample = fifo_sample(axis.tracked - 1 - PHASE_ROW_SAMPLES);
    for (const half_word *end = phase + PHASE_ROW_SAMPLES + 1; phase != end; sample++) {
        *phase++ = (uint16_t)sample->word;
    }
    const bool is_whole =
        count <= PHASE_ROW_SAMPLES && fifo_count_from(axis.tracked) + count + 1 < FIFO_DEPTH;
    ((half_word *)row)[offsetof(struct phase_row, count) / 2] = is_whole ? (uint16_t)count : 0;
}

bool row_span_finish(void) {
    uint32_t *row = rows_unfinished();
    if (!row) {
        return false;
    }
    const uint32_t position = (uint32_t)axis.tracker.state.position;
    const uint32_t count = axis.tracked - previous_at;
    uint32_t value = position - previous_position;
    previous_at = axis.tracked;
    previous_position = position;
    if (copies_phases) {
        copy_phases(row, count);
    } else {
        value = sum_of(count, value);
    }
    row[offsetof(struct row, acceleration) / 4] = value;
    return rows_make_room();
}

bool row_span_is_pending(void) {
    return copies_phases && axis.tracked != previous_at;
}
