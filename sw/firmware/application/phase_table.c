#include "sw/firmware/application/phase_table.h"

#include <hardware.h>
#include <string.h>

#include "sw/firmware/realtime/sampling.h"
#include "sw/lib/signal/conditioner.h"
#include "sw/lib/signal/fixed.h"
#include "sw/lib/signal/phase_error.h"

_Static_assert(TABLE_SEGMENTS == PHASE_SEGMENTS, "the model must have the gateware's table");

enum {
    /* In steps. The residual shows it up to 35 times as large, at order 8: 0.034 period. */
    LARGEST_MOVE = 64,
    SEGMENTS_PER_POLL = 16, /* to write these takes about as long as to work one goal out */
};

static struct phase_error wanted;
static struct phase_table goal, in_use;
static unsigned aimed = PHASE_SEGMENTS; /* segments of `goal` that follow from `wanted` */
static unsigned written;                /* segments of the next step that are in the spare table */
static unsigned spare;                  /* the place of that table's first segment */
static bool is_settled;                 /* the gateware has `wanted` */
static uint16_t switched_at;            /* a count of samples, as in REG_FIFO_HEAD */

static int16_t after_step(unsigned segment, int32_t most) {
    int32_t from = in_use.error[segment % PHASE_SEGMENTS];
    return (int16_t)clamp(goal.error[segment % PHASE_SEGMENTS], from - most, from + most);
}

static void write_segments(int32_t most) {
    for (unsigned end = written + SEGMENTS_PER_POLL; written < end; written++) {
        struct phase_segment segment =
            phase_segment_of(written, after_step(written, most), after_step(written + 1, most));
        reg_write(REG_TABLE_PLACE, spare + written);
        reg_write(REG_TABLE_SEGMENT, segment.start | (uint32_t)segment.rise << TABLE_RISE_LSB);
    }
}

static void switch_tables(int32_t most) {
    spare ^= PHASE_SEGMENTS;
    reg_write(REG_TABLE_PLACE, spare);
    switched_at = (uint16_t)reg_read(REG_FIFO_HEAD);
    written = 0;
    is_settled = true;
    for (unsigned segment = 0; segment < PHASE_SEGMENTS; segment++) {
        in_use.error[segment] = after_step(segment, most);
        is_settled &= in_use.error[segment] == goal.error[segment];
    }
}

/* `most` is the size of a step. It must stay the same until the tables are switched. */
static void work(int32_t most) {
    if (aimed < PHASE_SEGMENTS) {
        goal.error[aimed] = phase_error_at(&wanted, aimed);
        aimed++;
    } else if (written < PHASE_SEGMENTS) {
        write_segments(most);
    } else if (!sampling_is_running() ||
               (uint16_t)(reg_read(REG_FIFO_HEAD) - switched_at) >= CONDITIONER_STEP_SAMPLES) {
        switch_tables(most);
    }
}

void phase_table_configure(const struct settings *settings) {
    struct phase_error error;
    phase_error_from_settings(&error, settings);
    if (memcmp(&error, &wanted, sizeof error) != 0) {
        wanted = error;
        aimed = written = 0;
        is_settled = false;
    }
    phase_table_settle();
}

void phase_table_settle(void) {
    if (!sampling_is_running()) {
        written = 0;
        while (!is_settled) {
            work(SUBNYQ_STEPS_PER_PERIOD);
        }
    }
}

void phase_table_poll(void) {
    if (!is_settled) {
        work(LARGEST_MOVE);
    }
}

bool phase_table_is_changing(void) {
    return !is_settled;
}
