/* Every preset is made here. `lost` stays until one, so a loss may be noticed late. */
#include "sw/firmware/realtime/reference.h"

#include <stdlib.h>

#include "sw/firmware/drivers/build.h"
#include "sw/firmware/realtime/axis.h"
#include "sw/firmware/realtime/mark_layout.h"
#include "sw/firmware/realtime/position.h"
#include "sw/firmware/realtime/pulses.h"
#include "sw/lib/signal/fixed.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    REACH_PERIODS = 3, /* no edge of a mark lies farther from it */
    FAR_PERIODS = INT32_MAX / 2 / PERIOD,
};

static struct mark_layout layout; /* all zeros if marks may lie anywhere */
static int32_t direction;         /* 1 or -1: of places, as the position rises */
static uint8_t auto_home;
static bool starts_at_phase, phase_is_datum, checks_count, requires_home, may_guess;

/* The datum is a mark, the first fixed one of a coded scale, or phase 0. */
static int64_t datum, wanted_datum;
static bool is_referenced;
static bool follows_datum; /* it was referenced by that, and not merely zeroed */
static bool homing, home_was_cancelled;

/* Where the latest mark was, or was due; without one, where the search for one began. */
static int64_t latest;
static bool has_mark;
static bool has_place; /* so the marks to come are known */
static int32_t place;
static struct mark_trail trail;
static bool is_suspect; /* a mark has been missing, false or unusable since the start */

static bool is_lost(void) {
    return (axis.tracker.state.flags & SUBNYQ_LOST) != 0;
}

static void set_referenced(bool referenced) {
    is_referenced = referenced;
    follows_datum &= referenced;
    axis_hold_fault(requires_home && !referenced);
}

static void forget_marks(void) {
    has_mark = has_place = false;
    trail.count = 0;
    latest = axis.tracker.state.position;
    pulses_restart();
}

static void notice_loss(void) {
    if (is_lost()) {
        if (has_place) {
            trail.count = 0;
        }
        has_place = false;
        if (is_referenced || axis_is_doubted()) {
            axis_doubt(false);
            set_referenced(false);
        }
    }
}

/* Redefines the position by a distance, which clears `lost` and any doubt. */
static void shift(int64_t distance) {
    latest = position_plus(latest, distance);
    pulses_restart();
    axis_shift(distance);
}

static void declare(int64_t distance) {
    notice_loss();
    reference_cancel_home();
    if (follows_datum) {
        datum = position_plus(datum, distance);
    }
    shift(distance);
    set_referenced(is_referenced || !layout.increment); /* or its marks will move it yet */
}

/* The distance that gives the datum its position, if it lies at `found` now. */
static int64_t to_datum(int64_t found) {
    return position_minus(homing ? wanted_datum : datum, found);
}

static void refer(int64_t distance) {
    if (distance != 0 || is_lost()) {
        shift(distance);
    }
    datum = homing ? wanted_datum : datum;
    homing = false;
    follows_datum = true;
    axis_doubt(false);
    set_referenced(true);
}

/* ---- Marks ---- */

static void complain(uint32_t more_flags) {
    is_suspect = true;
    axis_raise(FLAG_MARK | more_flags);
}

static int32_t periods_from_latest(int64_t position) {
    return (int32_t)(position_plus(position_minus(position, latest), PERIOD / 2) >> 16);
}

static int64_t to_datum_by_latest(void) {
    int32_t periods = mark_layout_wrap(&layout, direction * place);
    return to_datum(position_minus(latest, (int64_t)periods * PERIOD));
}

/* The periods from the latest mark to the one that is due nearest to so many. */
static int32_t due_near(int32_t periods) {
    return periods - direction * mark_layout_beyond(&layout, place + direction * periods);
}

static void advance(int32_t periods) {
    latest = position_plus(latest, (int64_t)periods * PERIOD);
    place = mark_layout_wrap(&layout, place + direction * periods);
}

/* A whole pulse in the wrong place is a false mark or a wrong count, and nothing tells which. */
static void check_count(const struct pulse *pulse, bool is_whole) {
    int32_t periods = periods_from_latest(pulse->mark);
    int32_t due = due_near(periods);
    int32_t miss = clamp(periods - due, -FAR_PERIODS, FAR_PERIODS) * PERIOD - pulse->to_mark;
    if (abs(miss) - pulse->doubt > (is_whole ? PERIOD / 2 : REACH_PERIODS * PERIOD)) {
        complain(is_whole && checks_count ? SUBNYQ_LOST : 0);
        return;
    }
    if (layout.increment && abs(due) >= layout.increment) { /* one went missing on the way */
        complain(0);
    }
    advance(due);
    if (homing && is_whole && !phase_is_datum) {
        refer(to_datum_by_latest());
    }
}

/* Returns whether the latest mark, `gap` periods from the one before, now has a sure place. */
static bool decode(int32_t gap) {
    enum mark_reading reading =
        mark_trail_add(&trail, &layout, direction * gap, is_suspect, &place);
    if (reading == MARKS_DISAGREE) {
        complain(0);
        /* A false mark may be what lost the track, and two of them can fit real ones by chance. */
        trail.count = is_lost() ? 2 : trail.count;
    }
    if (reading == MARKS_SUGGEST && may_guess && !homing && !is_referenced && !is_lost() &&
        !axis_is_doubted()) {
        shift(to_datum_by_latest());
        axis_doubt(true);
    }
    return reading == MARKS_CONFIRM;
}

static void take_mark(int64_t position) {
    int32_t gap = periods_from_latest(position);
    latest = position;
    has_mark = true;
    place = 0;
    has_place = !layout.increment || decode(gap);
    bool is_wanted = homing || layout.increment || (auto_home & AUTO_HOME_MARK && !is_referenced);
    if (has_place && is_wanted && !phase_is_datum) {
        refer(to_datum_by_latest());
    }
}

static void take_pulse(const struct pulse *pulse, enum pulse_kind kind) {
    bool marks_are_due = layout.increment || layout.lines;
    if (has_place && marks_are_due) {
        check_count(pulse, kind >= PULSE_OFF_PHASE);
        notice_loss();
        /* If the count was at fault, this is the first of the coded marks that will mend it. */
        if (has_place || !layout.increment) {
            return;
        }
    }
    if (kind == PULSE_MARK) {
        take_mark(pulse->mark);
    } else if (kind != PULSE_GLITCH && (homing || marks_are_due || auto_home & AUTO_HOME_MARK)) {
        complain(0);
    }
}

static void watch_for_missing_marks(void) {
    int32_t spacing = layout.increment ? layout.increment : layout.lines;
    int32_t periods = periods_from_latest(axis.tracker.state.position);
    if (spacing != 0 && (has_place || homing || layout.increment) &&
        abs(periods) > spacing + REACH_PERIODS) {
        if (has_place) {
            advance(due_near(periods));
        } else {
            forget_marks();
        }
        complain(0);
    }
}

void reference_edge(const struct edge *edge) {
    struct pulse pulse;
    const bool is_placed = axis_is_measuring();
    notice_loss();
    enum pulse_kind kind = edge->of_mark ? pulses_take(edge, is_placed, &pulse) : PULSE_NONE;
    if (kind != PULSE_NONE) {
        take_pulse(&pulse, kind);
    }
    if (edge->of_trigger && auto_home & AUTO_HOME_TRIGGER && is_placed && !is_referenced &&
        !layout.increment) {
        declare(position_minus(0, edge->position));
    }
}

void reference_missed_edges(void) {
    pulses_restart();
}

bool reference_mark(int64_t *position) {
    *position = latest;
    return has_mark;
}

bool reference_mark_repeats(void) {
    return has_place && layout.lines && !layout.increment;
}

/* ---- The signal's own phase ---- */

static int64_t to_datum_by_phase(uint16_t phase) {
    int64_t found = position_minus(axis.tracker.state.position, phase);
    return phase_is_datum ? to_datum(found) : position_minus(0, found);
}

/* The first sample may be a bad one, so the position is doubted until the track bears it out. */
void reference_take_first_sample(void) {
    if (starts_at_phase) {
        while (reg_read(REG_FIFO_HEAD) == 0 && status_has(STATUS_ADC_READY_BIT)) {
        }
        shift(to_datum_by_phase((uint16_t)fifo_ring()->word));
        axis_doubt(true);
    }
}

/* A position that agrees with the phase keeps its whole periods. */
static void refer_to_phase(void) {
    const int64_t distance = to_datum_by_phase(axis_phase());
    const bool agrees = (uint16_t)distance == 0;
    if (phase_is_datum) {
        if (homing || (!is_referenced && (!is_lost() || auto_home & AUTO_HOME_MARK))) {
            refer(agrees && !homing ? 0 : distance);
        }
    } else if (axis_is_doubted()) {
        if (!agrees) {
            shift(distance);
        }
        axis_doubt(false);
    }
}

/* ---- Requests ---- */

static struct mark_layout layout_for(const struct settings *settings) {
    const int64_t *value = settings->value;
    int32_t increment = abs((int32_t)value[SETTING_CODED_MARKS]);
    bool turns = increment || (int32_t)value[SETTING_MARK_CHECK];
    return (struct mark_layout){increment, turns ? (int32_t)value[SETTING_LINES] : 0};
}

bool reference_check(const struct settings *settings, struct refusal *refusal) {
    struct mark_layout wanted = layout_for(settings);
    return wanted.increment == 0 ||
           (mark_layout_is_valid(&wanted) &&
            (int32_t)settings->value[SETTING_ORIGIN] == ORIGIN_FIRST) ||
           setting_refuse(refusal, REFUSED_CODED_MARKS, SETTING_CODED_MARKS, 0);
}

void reference_configure(const struct settings *settings, bool feeds_controller) {
    const int64_t *value = settings->value;
    const struct mark_layout wanted = layout_for(settings);
    const int32_t sign =
        ((int32_t)value[SETTING_CODED_MARKS] < 0) == (int32_t)value[SETTING_REVERSE] ? 1 : -1;
    const bool wants_phase = settings_make_phase_absolute(settings);

    uint32_t held = interrupts_hold();
    const bool has_new_datum =
        wanted.increment != layout.increment || sign != direction || wants_phase != phase_is_datum;
    if (pulses_configure(settings) || has_new_datum || wanted.lines != layout.lines) {
        forget_marks();
    }
    if (has_new_datum) {
        datum = 0;
        axis_doubt(false);
    }
    layout = wanted;
    direction = sign;
    phase_is_datum = wants_phase;
    starts_at_phase = (int32_t)value[SETTING_ORIGIN] == ORIGIN_PHASE;
    auto_home = (uint8_t)value[SETTING_AUTO_HOME];
    checks_count = (int32_t)value[SETTING_MARK_CHECK];
    requires_home = (int32_t)value[SETTING_REQUIRE_HOME];
    may_guess = !feeds_controller;
    set_referenced(is_referenced && !has_new_datum);
    interrupts_restore(held);
}

void reference_start(void) {
    reference_cancel_home();
    forget_marks();
    is_suspect = false;
    set_referenced(false);
}

void reference_zero(int64_t position) {
    uint32_t held = interrupts_hold();
    if (is_lost()) { /* it may have slipped since the latest mark */
        forget_marks();
    }
    declare(position_minus(position, axis.tracker.state.position));
    interrupts_restore(held);
}

void reference_home(int64_t position) {
    uint32_t held = interrupts_hold();
    if (!has_mark) {
        latest = axis.tracker.state.position;
    }
    wanted_datum = position;
    homing = true;
    home_was_cancelled = false;
    interrupts_restore(held);
}

void reference_cancel_home(void) {
    uint32_t held = interrupts_hold();
    home_was_cancelled |= homing;
    homing = false;
    interrupts_restore(held);
}

uint32_t reference_state(void) {
    uint32_t held = interrupts_hold();
    uint32_t state = (homing ? BOARD_HOMING : 0u) |
                     (home_was_cancelled ? BOARD_HOME_CANCELLED : 0u) |
                     (is_referenced && !is_lost() ? BOARD_REFERENCED : 0u);
    interrupts_restore(held);
    return state;
}

void reference_poll(void) {
    uint32_t held = interrupts_hold();
    notice_loss();
    if (axis_is_measuring()) {
        watch_for_missing_marks();
        if (starts_at_phase) {
            refer_to_phase();
        }
    }
    interrupts_restore(held);
}
