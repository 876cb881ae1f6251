#include "sw/firmware/stream.h"

#include <hardware.h>
#include <stdatomic.h>

#include "sw/firmware/drivers/clock.h"
#include "sw/firmware/drivers/link.h"
#include "sw/firmware/sampling.h"

enum {
    QUEUE_ROWS = 128,
    FRAME_ROWS = 24,
    LONGEST_WAIT_US = 10000
};

_Static_assert(sizeof(struct rows_header) + FRAME_ROWS * sizeof(struct row) <= FRAME_MAX_PAYLOAD,
               "a frame must hold its rows");

struct queued_row {
    uint64_t sample;
    union {
        struct row row;
        uint32_t words[sizeof(struct row) / 4];
    };
};

static struct queued_row queue[QUEUE_ROWS] __attribute__((section(".noinit")));
static struct queued_row last_row;
static volatile uint32_t added, taken, dropped;
static volatile bool queueing, ended;
static struct stream_request selected;
static struct rows_header header;
static uint32_t sent_at;

static inline void fill(struct queued_row *queued, uint64_t sample,
                        const struct subnyq_state *state, uint32_t flags,
                        const struct subnyq_sample *measured) {
    queued->sample = sample;
    queued->row = (struct row){.position = state->position,
                               .velocity = (int32_t)state->velocity,
                               .acceleration = (int32_t)state->acceleration,
                               .flags = (uint16_t)flags,
                               .residual = (int16_t)state->residual,
                               .sin = measured->sin,
                               .cos = measured->cos};
}

HOT bool stream_is_full(void) {
    return added - taken == QUEUE_ROWS;
}

HOT bool stream_add_row(uint64_t sample, const struct subnyq_state *state, uint32_t flags,
                        const struct subnyq_sample *measured) {
    if (!queueing) {
        return true;
    }
    if (stream_is_full()) {
        dropped++;
        return false;
    }
    fill(&queue[added % QUEUE_ROWS], sample, state, flags, measured);
    added++;
    return true;
}

void stream_drop_rows(uint32_t count) {
    dropped += queueing ? count : 0;
}

RARE void stream_end(uint64_t sample, const struct subnyq_state *state, uint32_t flags,
                     const struct subnyq_sample *measured) {
    fill(&last_row, sample, state, flags, measured);
    ended = true;
}

static uint32_t *begin_frame(uint64_t first_sample) {
    union {
        struct rows_header header;
        uint32_t words[sizeof header / 4];
    } start = {{first_sample, header.stride, header.period_ticks}};
    uint32_t *words = link_begin_report();
    for (size_t i = 0; i < sizeof header / 4; i++) {
        *words++ = start.words[i];
    }
    return words;
}

static uint32_t *append(uint32_t *words, const struct queued_row *queued, bool with_codes) {
#pragma GCC unroll 8
    for (size_t i = 0; i < ROW_BYTES_WITHOUT_CODES / 4; i++) {
        *words++ = queued->words[i];
    }
    if (with_codes) {
        *words++ = queued->words[ROW_BYTES_WITHOUT_CODES / 4];
    }
    return words;
}

/* The rows of a frame are evenly spaced, so a dropped one ends it. */
static void send_rows(uint32_t available) {
    atomic_signal_fence(memory_order_acquire);
    bool with_codes = selected.mode == STREAM_RAW_ROWS;
    uint32_t next = taken;
    uint32_t end = next + (available < FRAME_ROWS ? available : FRAME_ROWS);
    uint64_t sample = queue[next % QUEUE_ROWS].sample;
    uint32_t *first = begin_frame(sample);
    uint32_t *words = first;
    for (; next != end && queue[next % QUEUE_ROWS].sample == sample; next++) {
        words = append(words, &queue[next % QUEUE_ROWS], with_codes);
        sample += header.stride;
    }
    atomic_signal_fence(memory_order_release);
    taken = next;
    link_send_report(with_codes ? REPORT_RAW_ROWS : REPORT_ROWS,
                     sizeof header + (size_t)(words - first) * 4);
    sent_at = clock_now();
}

static void send_end(void) {
    atomic_signal_fence(memory_order_acquire);
    append(begin_frame(last_row.sample), &last_row, true);
    link_send_report(REPORT_END, sizeof header + sizeof(struct row));
    ended = false;
}

void stream_poll(void) {
    bool last = ended; /* read first: no row is added after it is set */
    uint32_t available = added - taken;
    if (!link_is_free()) {
        return;
    }
    if (available) {
        if (last || available >= FRAME_ROWS || clock_has_passed(sent_at, LONGEST_WAIT_US)) {
            send_rows(available);
        }
    } else if (last) {
        send_end();
    }
}

uint32_t stream_stride(const struct plan *plan) {
    return selected.min_stride > plan->stride ? selected.min_stride : plan->stride;
}

RARE void stream_select(const struct stream_request *request, const struct plan *plan) {
    queueing = false;
    while (added != taken) {
        send_rows(added - taken);
    }
    if (ended) {
        send_end();
    }
    selected = *request;
    header.stride = stream_stride(plan);
    header.period_ticks = plan->tracker.period_ticks;
    uint32_t held = interrupts_hold();
    sampling_pace(plan, header.stride);
    queueing = selected.mode != STREAM_OFF;
    interrupts_restore(held);
}

RARE void stream_replan(const struct plan *plan) {
    struct stream_request same = selected;
    stream_select(&same, plan);
}

uint32_t stream_dropped_rows(void) {
    return dropped;
}
