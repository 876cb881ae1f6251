#include "sw/firmware/realtime/ring_guard.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "sw/firmware/costs.h"
#include "sw/firmware/realtime/axis.h"
#include "sw/lib/signal/fixed.h"
#include "sw/lib/signal/ring.h"

enum {
    LEAST_TICKS = 200,   /* a sample, for the interrupt to keep watch */
    LULL_CYCLES = 4000,  /* idle ones, and a leg, between looks while nothing changes */
    MOST_CREDIT = 32000, /* cycles that the main loop can wait */
    OVERDRAFT = 200000,  /* more for a likely fault, at the cost of rows */
    LONGEST_STEP = 14,
    MOST_COPIED = 8,
    EXAMINED_PER_VISIT = 6,   /* examining empties the cache, so several go together */
    EXAMINED_IF_SUSPECT = 14, /* to keep up with the tracker, or the path would have gaps */
    EXAMINED_PER_POLL = 3,
    GLANCED = 5,
    MOST_PENDING = 64,
    SLOW_STEP = 4, /* samples; at a low speed, those between are too close to matter */
    LONGEST_WAIT = 20,
    SUSPECT_SAMPLES = 128,
    AMPLE_INCOME = 64,
    FIRST_TURN_SAMPLES = 2000,
    NAMING_SAMPLES = 192,
    MOST_BACKLOG = 8,     /* unless the ring is suspect */
    SUSPECT_BACKLOG = 96, /* and the FIFO does not overflow */
    ALL_QUADRANTS = 0xF,
    SLIGHT_BACKLOG = 3,
};

struct ring_lull ring_lull __attribute__((section(".bss.hot")));

static struct ring ring;
static uint32_t presets; /* as in `axis` */
static uint32_t added_causes;

/* Says who owns the rest. The interrupt only sets it, and only the main loop clears it. */
static volatile bool is_in_main_loop;

static int32_t credit; /* cycles that visits may take */
static int32_t income; /* with each sample; 0 if the interrupt has no room */
static uint32_t credited_at, next_examined, counted_at; /* as axis.tracked */
static uint32_t lull_samples;
static uint16_t looked_phase;
static int32_t usual_magnitude;
static bool is_suspect;
static uint32_t suspected_at;
static bool has_swung; /* since the last visit */

/* The main loop's copy of the samples before `next_examined`. The last `left` are still to do. */
static struct {
    struct subnyq_sample samples[MOST_COPIED];
    uint32_t left;
} copy;

void ring_guard_configure(const struct settings *settings) {
    ring_configure(&ring, settings);
}

void ring_guard_start(void) {
    ring_start(&ring);
    ring_guard_add_causes(0);
    credit = MOST_CREDIT;
    suspected_at = -(uint32_t)SUSPECT_SAMPLES;
    credited_at = next_examined = counted_at = 0;
}

/* The outputs cannot wait for a visit. */
bool ring_guard_pace(const struct plan *plan) {
    const bool has_room = plan->tracker.period_ticks >= LEAST_TICKS &&
                          plan->idle_cycles >= RING_GUARD_LEAST_IDLE && !plan->feeds_outputs;
    income = has_room ? clamp((int32_t)plan->idle_cycles / 4, 1, INT16_MAX) : 0;
    lull_samples = PACE_LEG_SAMPLES + LULL_CYCLES / (plan->idle_cycles + 1);
    ring_lull.until = axis.tracked;
    copy.left = 0;
    is_in_main_loop = !has_room;
    return has_room;
}

RARE static void raise_causes(uint32_t found) {
    const uint32_t standing = ring.flags | added_causes;
    const uint32_t causes = found | (standing & ~axis.standing_flags);
    if (causes) {
        axis_raise(SUBNYQ_LOST | causes);
    }
    axis_stand(FLAGS_UNCOUNTABLE, standing);
}

static inline void show(uint32_t found) {
    if (found || (ring.flags | added_causes) != (axis.standing_flags & FLAGS_UNCOUNTABLE)) {
        raise_causes(found);
    }
}

void ring_guard_add_causes(uint32_t causes) {
    const uint32_t held = interrupts_hold();
    added_causes = causes;
    show(0);
    interrupts_restore(held);
}

static inline void note_presets(void) {
    if (presets != axis.presets) {
        presets = axis.presets;
        ring_preset(&ring);
    }
}

static inline const struct subnyq_sample *sample_at(uint32_t number) {
    return fifo_ring() + number % FIFO_DEPTH;
}

__attribute__((noinline)) static int32_t distance(const struct subnyq_sample *a,
                                                  const struct subnyq_sample *b) {
    return abs(a->sin - b->sin) + abs(a->cos - b->cos);
}

static bool are_apart(const struct subnyq_sample *sample, const struct subnyq_sample *other) {
    return 8 * distance(sample, other) >= 5 * sample->magnitude;
}

/* The latest samples, nearly the amplitude apart, so that they span more than a period; as
 * far as they can be had before the FIFO comes round. */
static void take_copy(void) {
    const uint32_t held = interrupts_hold();
    const uint32_t end = axis.tracked;
    const struct subnyq_state track = axis.tracker.state;
    note_presets();
    interrupts_restore(held);
    const struct subnyq_sample *last = sample_at(end - 1);
    const uint32_t reach = 2U * last->magnitude;
    const uint32_t step =
        1 + reach / ((uint32_t)distance(last, sample_at(end - 2)) + reach / LONGEST_STEP + 1);
    const uint32_t wanted = ring.is_calm ? 1 : MOST_COPIED;
    for (uint32_t back = 0; copy.left < wanted && back < end - next_examined; back += step) {
        copy.samples[MOST_COPIED - 1 - copy.left] = *sample_at(end - 1 - back);
        atomic_signal_fence(memory_order_seq_cst);
        if ((uint16_t)(reg_read(REG_FIFO_HEAD) - end + back) >= FIFO_DEPTH - MOST_COPIED) {
            break;
        }
        copy.left++;
    }
    next_examined = end;
    show(ring_follow(&ring, end, &track));
}

bool ring_guard_poll(void) {
    if (is_in_main_loop && copy.left == 0 && income != 0 && axis_has_count()) {
        atomic_signal_fence(memory_order_release);
        is_in_main_loop = false;
    }
    if (!is_in_main_loop) {
        return false;
    }
    atomic_signal_fence(memory_order_acquire);
    if (copy.left == 0) {
        take_copy();
    }
    unsigned examined = 0;
    for (; copy.left != 0 && examined < EXAMINED_PER_POLL; copy.left--) {
        const struct subnyq_sample *sample = &copy.samples[MOST_COPIED - copy.left];
        /* Only a whole turn takes that flag down, and the calibration needs the time. */
        if (ring_look(&ring, sample) && !(ring.flags & FLAG_OFF_CENTRE)) {
            ring_examine(&ring, sample, next_examined - copy.left);
            examined++;
        }
    }
    show(0);
    return copy.left != 0;
}

/* Neither a line nor a ring off the origin enters every quadrant. */
static bool go_round(uint32_t first, uint32_t end) {
    uint32_t quadrants = 0;
    for (; first != end && quadrants != ALL_QUADRANTS; first++) {
        const uint32_t word = sample_at(first)->word;
        quadrants |= word & SUBNYQ_SAMPLE_FAINT ? 0 : (word & 0x8000 ? 4U : 1U) << (word >> 14 & 1);
    }
    return quadrants == ALL_QUADRANTS;
}

/* Shows the ring more of a fast signal than one sample. */
static void glance(uint32_t end) {
    for (uint32_t number = end - GLANCED; number != end; number++) {
        ring_look(&ring, sample_at(number));
    }
}

/* Examines samples a quarter of the amplitude apart, and the last. A visit waits until they span
 * half a period or so, and one that is unaffordable until it is not. Returns the samples to wait.
 */
RARE static uint32_t visit(uint32_t end) {
    const uint32_t pending =
        end - next_examined < MOST_PENDING ? end - next_examined : MOST_PENDING;
    const struct subnyq_sample *last = sample_at(end - 1);
    const int32_t speed = distance(last, sample_at(end - 2));
    if (pending < MOST_PENDING && speed * (int32_t)pending < 4 * last->magnitude) {
        return 2 * last->magnitude / (uint32_t)(speed + 2 * last->magnitude / LONGEST_WAIT + 1);
    }
    const uint32_t passed = end - credited_at < MOST_CREDIT ? end - credited_at : MOST_CREDIT;
    credit += (int32_t)passed * income;
    credit = credit < MOST_CREDIT ? credit : MOST_CREDIT;
    credited_at = end;
    if (credit < (is_suspect ? -OVERDRAFT : 0)) {
        return LONGEST_WAIT;
    }
    credit += (int32_t)reg_read(REG_WATCHDOG_TICKS);
    const struct subnyq_sample *latest = NULL;
    uint32_t number = end - pending;
    const uint32_t step = pending == MOST_PENDING && 8 * speed < last->magnitude ? SLOW_STEP : 1;
    const bool needs_examining = ring.flags || step != 1 || !go_round(number, end);
    const struct subnyq_sample *const first = sample_at(number);
    unsigned left = is_suspect ? EXAMINED_IF_SUSPECT : EXAMINED_PER_VISIT;
    for (; number != end && left != 0; number += step) {
        const struct subnyq_sample *sample = sample_at(number + step - 1);
        if (!latest || sample == last || are_apart(sample, latest)) {
            latest = sample;
            left--;
            if (ring_look(&ring, sample) && needs_examining) {
                ring_examine(&ring, sample, number);
            }
        }
    }
    credit -= (int32_t)reg_read(REG_WATCHDOG_TICKS);
    /* Samples that went round at first may have changed since, which calls for another visit. */
    usual_magnitude = (needs_examining && latest ? latest : first)->magnitude;
    next_examined = number;
    has_swung = needs_examining && number != end;
    return 0;
}

static void look_away(uint32_t samples) {
    ring_lull = (struct ring_lull){0, UINT16_MAX, axis.tracked + samples};
}

static void begin_lull(uint32_t wait) {
    if (has_swung) {
        look_away(wait);
        return;
    }
    const int32_t leeway = usual_magnitude / 32;
    const struct span quiet =
        ring.is_calm ? ring.band
                     : (struct span){usual_magnitude - leeway, usual_magnitude + leeway};
    ring_lull = (struct ring_lull){quiet.low, span_width(quiet), axis.tracked + lull_samples};
}

/* A faulty signal can keep the tracker behind for good, so a suspect ring waits for less. */
static bool must_wait(uint32_t backlog, bool has_count) {
    return backlog > (is_suspect ? SUSPECT_BACKLOG : MOST_BACKLOG) ||
           (has_count && axis.batch_flags & (SUBNYQ_BRIDGED | SUBNYQ_NO_SIGNAL));
}

/* Where cycles are short, they do not go on a ring that is only uneven, unless it makes no turn. */
static inline bool is_worth_a_visit(void) {
    return is_suspect || income >= AMPLE_INCOME ||
           (ring.band.high < 0 && axis.tracked > FIRST_TURN_SAMPLES);
}

/* A steady magnitude tells nothing new, but for a standstill. With no count to protect, only the
 * cause is left to name, and the main loop soon takes that over. */
void ring_guard_batch(uint32_t count, uint32_t backlog) {
    const bool has_count = axis_has_count();
    counted_at = has_count ? axis.tracked : counted_at;
    if (is_in_main_loop || axis.tracked - counted_at > (ring.flags ? 0 : NAMING_SAMPLES)) {
        is_in_main_loop = true;
        look_away(lull_samples);
        return;
    }
    const uint32_t end = axis.tracked + count;
    const struct subnyq_sample *sample = sample_at(end - 1);
    if (ring_guard_is_quiet(sample)) { /* the one looked at must vary, or it could alias */
        sample = sample_at(end - 1 - end / 64 % 16);
    }
    const int32_t magnitude = sample->magnitude;
    /* A look ahead of the samples that wait for a visit would mix two rings in one turn. */
    const bool has_phase = !(sample->word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD));
    const bool awaits_visit = has_swung && !ring.is_calm && has_phase;
    has_swung |= 32 * abs(magnitude - usual_magnitude) > magnitude;
    if (has_swung && has_phase) {
        if (end < SUSPECT_SAMPLES) { /* a start must not be trusted before it is judged */
            glance(end);
        }
        /* A ring that leaves the origin gets thin, and the track stalls. Otherwise, one spike must
         * not count. */
        if ((ring.is_thin && pace_is_overdue(&ring.pace, end)) ||
            (ring_is_suspect(&ring, magnitude) &&
             ring_is_suspect(&ring, sample_at(end - GLANCED)->magnitude) &&
             (ring.band.high > 0 || end < FIRST_TURN_SAMPLES))) {
            suspected_at = end;
        }
    }
    is_suspect = end - suspected_at < SUSPECT_SAMPLES;
    if (backlog > SLIGHT_BACKLOG && (!has_swung || must_wait(backlog, has_count))) {
        /* Until the backlog is gone, so that the next visits have a long run of samples. */
        begin_lull(lull_samples + backlog);
        return;
    }
    note_presets();
    uint32_t wait = 0;
    const uint32_t found = ring_follow(&ring, axis.tracked, &axis.tracker.state);
    if (!awaits_visit && !ring_look(&ring, sample)) {
        next_examined = axis.tracked;
        usual_magnitude = has_phase ? magnitude : usual_magnitude;
        has_swung = false;
    } else if (has_swung && !ring.flags && !is_worth_a_visit()) {
        next_examined = end;
        usual_magnitude = magnitude;
        has_swung = false;
    } else if (has_swung || ring_awaits_rest(&ring, sample)) {
        wait = visit(end);
    } else if (abs((int16_t)(sample->word - looked_phase)) >= SUBNYQ_STEPS_PER_PERIOD / 8) {
        glance(end);
    }
    looked_phase = (uint16_t)sample->word;
    begin_lull(wait);
    show(found);
}
