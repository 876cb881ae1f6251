/* The comparator's edges move with its threshold and delay, so they only choose the period: a mark
 * is where the signal has a set phase, nearest to the middle of a pulse. A pulse that ends where it
 * began is a reversal or chatter, and says nothing of where the middle is. */
#include "sw/firmware/realtime/reference.h"

#include <hardware.h>
#include <stdlib.h>

#include "sw/firmware/realtime/axis.h"
#include "sw/lib/protocol/flags.h"
#include "sw/lib/signal/fixed.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    NARROWEST = PERIOD * 3 / 8,
    WIDEST = PERIOD * 7 / 4,
    FARTHEST_MIDDLE = PERIOD * 7 / 16, /* beyond this, the next period is about as near */
    REACH_PERIODS = 3,                 /* no edge of a mark lies farther from it */
    SKEW_NS = 500, /* by which the comparator's delay may differ from that of the signals */
    UNPLACED = SUBNYQ_UNSURE | SUBNYQ_NO_SIGNAL | SUBNYQ_BRIDGED,
};

static int32_t lines; /* 0 unless marks are checked */
static int32_t sample_ns;
static uint16_t mark_phase; /* as the tracker sees it */

static bool homing, entered, found;
static int64_t home, entry;
static int64_t mark; /* where the latest was, or was due. While homing, where the search began */

/* Positions wrap. */
static int64_t plus(int64_t position, int64_t distance) {
    return (int64_t)((uint64_t)position + (uint64_t)distance);
}

static int64_t minus(int64_t position, int64_t distance) {
    return (int64_t)((uint64_t)position - (uint64_t)distance);
}

/* Limited to what any test below takes for far away. */
static int32_t distance(int64_t from, int64_t to) {
    const int32_t far = INT32_MAX / 2;
    int64_t exact = minus(to, from);
    return exact > -far && exact < far ? (int32_t)exact : far;
}

void reference_configure(const struct settings *settings) {
    const int64_t *value = settings->value;
    int32_t phase =
        fixed_multiply(fixed_divide((int32_t)value[SETTING_MARK_PHASE], 360 * MILLION), PERIOD);
    uint16_t new_phase = (uint16_t)(value[SETTING_REVERSE] ? -phase : phase);
    int32_t new_lines = value[SETTING_MARK_CHECK] ? (int32_t)value[SETTING_LINES] : 0;
    uint32_t held = interrupts_hold();
    found &= new_phase == mark_phase && new_lines == lines;
    mark_phase = new_phase;
    lines = new_lines;
    sample_ns = (int32_t)value[SETTING_PERIOD];
    interrupts_restore(held);
}

void reference_home(int64_t position) {
    uint32_t held = interrupts_hold();
    home = position;
    homing = true;
    found = false;
    mark = axis_snapshot().position;
    interrupts_restore(held);
}

bool reference_is_homing(void) {
    return *(volatile bool *)&homing;
}

/* A lost track may have slipped since the last mark, which then is not where it was. */
void reference_preset(int64_t from, int64_t to) {
    homing = false;
    found &= !(axis_snapshot().flags & SUBNYQ_LOST);
    mark = plus(mark, minus(to, from));
    entry = plus(entry, minus(to, from));
}

bool reference_mark(int64_t *position) {
    *position = mark;
    return found;
}

void reference_start(void) {
    homing = entered = found = false;
}

void reference_missed_edges(void) {
    entered = false;
}

static int32_t periods_from_mark(int64_t position) {
    return (int32_t)(minus(position, mark) >> 16);
}

/* The place nearest to a position where a mark is due. */
static int64_t due_near(int64_t position) {
    int32_t periods = periods_from_mark(position);
    int32_t beyond = periods % lines;
    beyond += 2 * beyond >= lines ? -lines : 2 * beyond < -lines ? lines : 0;
    return plus(mark, ((int64_t)periods - beyond) * PERIOD);
}

void reference_poll(void) {
    if (lines == 0) {
        return;
    }
    uint32_t held = interrupts_hold();
    struct axis_snapshot now = axis_snapshot();
    int32_t periods = periods_from_mark(now.position);
    if ((found || homing) && !(now.flags & SUBNYQ_UNSURE) &&
        (periods > lines + REACH_PERIODS || periods < -lines - REACH_PERIODS)) {
        mark = due_near(now.position);
        axis_raise(FLAG_MARK);
    }
    interrupts_restore(held);
}

/* A whole pulse in the wrong place is a false mark or a wrong count, and nothing tells which. */
static void check_count(int64_t middle, bool whole, int32_t doubt) {
    int64_t due = due_near(middle);
    if (abs(distance(due, middle)) - doubt <= (whole ? PERIOD / 2 : REACH_PERIODS * PERIOD)) {
        mark = due;
    } else {
        axis_raise(whole ? FLAG_MARK | SUBNYQ_LOST : FLAG_MARK);
    }
}

static void end_pulse(const struct edge *edge) {
    int32_t to_middle = distance(edge->position, entry) / 2;
    int64_t middle = plus(edge->position, to_middle);
    int32_t doubt =
        abs(fixed_multiply(fixed_divide(SKEW_NS, sample_ns), (int32_t)edge->state->velocity));
    bool crossed = abs(to_middle) >= NARROWEST / 2;
    bool whole = crossed && abs(to_middle) <= WIDEST / 2;
    if (found && lines) {
        check_count(middle, whole, doubt);
        return;
    }
    int16_t to_mark = (int16_t)(mark_phase - edge->phase - to_middle);
    if (!whole || abs(to_mark) > FARTHEST_MIDDLE - doubt) {
        if (crossed && (homing || lines)) {
            axis_raise(FLAG_MARK);
        }
        return;
    }
    found = true;
    mark = plus(middle, to_mark);
    if (homing) {
        int64_t beyond = minus(edge->state->position, mark);
        homing = false;
        mark = home;
        axis_preset(plus(home, beyond));
    }
}

void reference_edge(const struct edge *edge) {
    bool placed = !(edge->flags & UNPLACED);
    if (placed && entered && !edge->rising) {
        end_pulse(edge);
    }
    entered = placed && edge->rising;
    entry = edge->position;
}
