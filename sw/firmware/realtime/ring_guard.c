#include "sw/firmware/realtime/ring_guard.h"

#include <stdlib.h>
#include <string.h>

#include "sw/firmware/costs.h"
#include "sw/firmware/realtime/axis.h"
#include "sw/lib/signal/ring.h"
#include "sw/lib/signal/swing.h"

/* What the watch may cost. */
enum {
    LEAST_TICKS = 100,   /* a sample, for the interrupt to keep watch */
    POLLED_SAMPLES = 16, /* otherwise the main loop watches so many at a time */
    POLL_SPACING = 3,    /* samples, at least */
    LULL_CYCLES = 8000,  /* idle ones, between looks at a quiet signal */
    SHORTEST_LULL = 32,  /* samples */
    MOST_WAITING = 176,  /* samples; beyond that, the FIFO needs every cycle. Outputs do sooner */
    EXAMINED_PER_POLL = 6,
};

enum {
    GLANCE = 8,  /* the newest samples */
    GLANCED = 3, /* of those */
    SLOW = SUBNYQ_STEPS_PER_PERIOD / 16,
    CALM_TICKS = 1 << 17, /* between swings, at a speed that the main loop keeps up with */
    TRAIL_SAMPLES = 24,   /* about two periods */
    TRAILS_TO_ACQUIT = 6,
};

uint32_t ring_guard_due_at;

static uint32_t lull_samples, calm_samples, most_waiting;
static bool is_in_interrupt;

/* The interrupt's, if it keeps watch. So is `ring.pace`, from which the main loop only takes hints.
 */
static struct swing swing;
static uint32_t looked_to, lull_ends_at, swung_at, stalled_at; /* as axis.tracked */
static uint32_t quiet_glances; /* so many must lie within the band */
static uint32_t presets;       /* as in `axis` */

/* What the rules need of a sample. */
struct point {
    uint32_t word;
    uint16_t number, magnitude;
    int16_t sin, cos;
};
_Static_assert(offsetof(struct point, cos) == offsetof(struct subnyq_sample, cos), "copied as is");

/* Samples of a doubt, well apart. The interrupt adds them, and the main loop empties the trail. */
static struct point trail[TRAIL_SAMPLES];
static uint32_t trail_length;

/* The main loop's. */
static struct ring ring;
static uint32_t polled_at, examined, trails_examined;
static uint32_t added_causes;

static inline const struct subnyq_sample *sample_at(uint32_t number) {
    return fifo_ring() + number % FIFO_DEPTH;
}

static inline bool is_doubted(void) {
    return (axis.standing_flags & SUBNYQ_UNSURE) != 0;
}

static inline bool is_long_ago(uint32_t number) {
    return axis.tracked - number > calm_samples;
}

/* ---- The interrupt ---- */

static inline int32_t distance(const struct subnyq_sample *a, const struct point *b) {
    return abs(a->sin - b->sin) + abs(a->cos - b->cos);
}

/* Its points are a third of the amplitude apart: a magnitude is 0.41 of that in codes. */
RARE static void extend_trail(uint32_t number, uint32_t end) {
    stalled_at = axis.tracked;
    for (; number != end && trail_length != TRAIL_SAMPLES; number++) {
        const struct subnyq_sample *sample = sample_at(number);
        struct point *next = &trail[trail_length];
        if ((trail_length == 0 || 4 * distance(sample, next - 1) >= 3 * sample->magnitude) &&
            sample_has_phase(sample)) {
            memcpy(next, sample, sizeof *next);
            next->number = (uint16_t)number;
            trail_length++;
        }
    }
}

/* At speed, a fault that makes only two swings is so brief that the tracker deals with it. */
RARE static void meet_swings(uint32_t shown) {
    swung_at = axis.tracked;
    const bool is_slow = (uint32_t)axis.tracker.state.velocity + SLOW < 2 * SLOW;
    if (shown & (is_slow ? SWING_SECOND : 0) || shown & (SWING_LATER | SWING_LEAP)) {
        pace_note_rough(&ring.pace);
    }
    const bool was_moving = pace_was_moving(&ring.pace, swung_at);
    if (shown & SWING_FAULT && was_moving) {
        pace_note_stalled(&ring.pace);
    }
    if (shown & SWING_FAULT || (shown & SWING_LEAP && was_moving)) {
        stalled_at = swung_at;
        axis_stand(SUBNYQ_UNSURE, SUBNYQ_UNSURE);
    }
}

/* Swings lapse once the track has made a whole leg since, or has come to rest. */
static inline void keep_pace(void) {
    struct pace *pace = &ring.pace;
    if (presets != axis.presets) {
        presets = axis.presets;
        pace_forget(pace);
    }
    if (!pace_follow(pace, axis.tracked, &axis.tracker.state)) {
        axis_raise(SUBNYQ_LOST | FLAG_OFF_CENTRE);
    }
    const bool has_gone_on =
        pace->took != 0 && (int32_t)(pace->latest.sample - pace->took - swung_at) > 0;
    if (swing.count != 0 &&
        (has_gone_on || (is_long_ago(swung_at) && !pace_was_moving(pace, axis.tracked)))) {
        swing_forget(&swing);
    }
}

/* Takes the samples that wait: two of a quiet signal, a few of one that is known to swing, or else
 * up to 32. A dropout is the tracker's business. */
__attribute__((noinline)) static void watch(uint32_t end, uint32_t waiting, bool is_quiet) {
    if (waiting > most_waiting || !sample_has_phase(sample_at(end - 1)) ||
        axis.standing_flags & FLAGS_UNCOUNTABLE) {
        swung_at = axis.tracked; /* for all that is known */
        lull_ends_at = end;
        return;
    }
    const uint32_t held = interrupts_hold();
    keep_pace();
    interrupts_restore(held);
    const uint32_t reach = waiting + GLANCE / 2;
    const uint32_t first = end - looked_to < reach ? looked_to : end - reach;
    looked_to = end;
    const bool is_brief = is_quiet || swing.count >= SWINGS_OF_A_FAULT;
    const uint32_t count = is_brief ? GLANCE : end - first;
    const uint32_t shown = swing_observe(&swing, sample_at(end - count), count,
                                         is_quiet ? GLANCE - 1 : 1 + count / 32);
    if (shown) {
        meet_swings(shown);
    }
    if (swing.count >= SWINGS_OF_A_FAULT) {
        if (is_doubted() && trail_length != TRAIL_SAMPLES) {
            extend_trail(first, end);
        } else { /* more swings would tell nothing, but a turn would */
            ring_guard_due_at += lull_samples;
        }
    }
    /* After a swing, no quadrant must go unseen. And short legs keep the motion's own jerk from
     * passing for a slip. */
    const bool is_moving = pace_was_moving(&ring.pace, end);
    const bool is_alert = is_moving ? swing.count != 0 || pace_is_rough(&ring.pace)
                                    : swing.count >= SWINGS_OF_A_FAULT - 1;
    lull_ends_at = is_alert && !is_long_ago(swung_at) ? end : end + lull_samples;
    /* At rest, noise and spikes are let be. */
    quiet_glances = is_moving || swing.count != 0 ? GLANCED : 1;
}

/* The uneven spacing keeps any speed from bringing the three samples to one place on the ring. */
void ring_guard_batch(uint32_t end, uint32_t waiting) {
    const struct subnyq_sample *latest = sample_at(end - GLANCE);
    const uint32_t low = (uint32_t)swing.band.low;
    const uint32_t width = (uint32_t)swing.band.high - low;
    const uint32_t within = (uint32_t)(latest[0].magnitude - low <= width) +
                            (latest[5].magnitude - low <= width) +
                            (latest[GLANCE - 1].magnitude - low <= width);
    const bool is_quiet = within >= quiet_glances;
    ring_guard_due_at = end - waiting + GLANCE / 2;
    if (!is_quiet || (int32_t)(end - lull_ends_at) >= 0) {
        watch(end, waiting, is_quiet);
    }
}

/* ---- The main loop ---- */

void ring_guard_configure(const struct settings *settings) {
    ring_configure(&ring, settings);
}

static void lift_doubt(void) {
    examined = trails_examined = trail_length = 0;
    axis_stand(SUBNYQ_UNSURE, 0);
}

void ring_guard_add_causes(uint32_t causes) {
    const uint32_t held = interrupts_hold();
    added_causes = causes;
    causes |= ring.flags;
    if (causes & ~axis.standing_flags) {
        axis_raise(SUBNYQ_LOST | causes);
        lift_doubt();
        swing_forget(&swing);
    }
    axis_stand(FLAGS_UNCOUNTABLE, causes);
    interrupts_restore(held);
}

void ring_guard_start(void) {
    ring_start(&ring);
    swing_start(&swing);
    looked_to = lull_ends_at = polled_at = 0;
    ring_guard_due_at = is_in_interrupt ? GLANCE : POLLED_SAMPLES;
    quiet_glances = GLANCED;
    lift_doubt();
    ring_guard_add_causes(0);
}

bool ring_guard_pace(const struct plan *plan) {
    lull_samples = SHORTEST_LULL + LULL_CYCLES / (plan->idle_cycles + 1);
    calm_samples = PLAN_MAX_BATCH + CALM_TICKS / plan->tracker.period_ticks;
    most_waiting = plan->feeds_outputs ? plan->batch + PLAN_MAX_BATCH : MOST_WAITING;
    /* An output that is fed at each sample leaves no time to make up for a delay. */
    is_in_interrupt =
        plan->idle_cycles * (240 / RING_GUARD_LEAST_IDLE) >= plan->tracker.period_ticks &&
        plan->tracker.period_ticks >= LEAST_TICKS && !(plan->feeds_outputs && plan->batch == 1);
    return is_in_interrupt;
}

/* A doubt has had its hearing once the swings have ended and the pace is checked, or several trails
 * have shown nothing. */
static inline void end_trail(void) {
    if (examined == TRAIL_SAMPLES) {
        examined = trail_length = 0;
        trails_examined++;
    }
    const bool is_past =
        swing.count < SWINGS_OF_A_FAULT && (!pace_is_rough(&ring.pace) || is_long_ago(stalled_at));
    if (is_doubted() && (is_past || trails_examined == TRAILS_TO_ACQUIT)) {
        lift_doubt();
    }
}

/* Takes the trail's next sample, and its number. Failing that it takes the newest, and returns
 * false. */
static inline bool take_sample(struct subnyq_sample *sample, uint32_t *number) {
    const uint32_t held = interrupts_hold();
    const bool has_trail = examined != trail_length;
    *number = (trail_length != 0 ? looked_to : axis.tracked) - 1;
    const void *from = sample_at(*number);
    if (has_trail) {
        *number -= (uint16_t)(*number - trail[examined].number);
        from = &trail[examined++];
    } else {
        end_trail();
    }
    memcpy(sample, from, sizeof(struct point));
    interrupts_restore(held);
    return has_trail;
}

/* Whether the track makes headway, on a ring that may be uneven but is sound. */
static inline bool is_counting(void) {
    return swing.count == 0 && ring.flags == 0 && !pace_is_behind(&ring.pace, axis.tracked);
}

bool ring_guard_poll(void) {
    const uint32_t end = axis.tracked;
    if (end - polled_at < POLL_SPACING && examined == trail_length) {
        return false;
    }
    polled_at = end;
    if (!is_in_interrupt && ring_guard_is_due(end)) {
        ring_guard_batch(end, POLLED_SAMPLES);
    }
    /* The looks below are few, and would take long to find the first band. */
    if (ring.band.high < 0 && is_counting()) {
        ring.band = swing.band;
    }
    bool has_trail = true;
    for (unsigned left = EXAMINED_PER_POLL; has_trail && left != 0; left--) {
        struct subnyq_sample sample;
        uint32_t number;
        has_trail = take_sample(&sample, &number);
        const bool is_stirred = ring_look(&ring, &sample, number);
        /* Only a whole turn takes that flag down, and the calibration needs the time. */
        if ((has_trail || (is_stirred && !is_counting())) && !(ring.flags & FLAG_OFF_CENTRE)) {
            ring_examine(&ring, &sample, number);
        }
        if ((ring.flags | added_causes) != (axis.standing_flags & FLAGS_UNCOUNTABLE)) {
            ring_guard_add_causes(added_causes);
        }
    }
    return has_trail;
}
