#include "sw/firmware/realtime/ring_guard.h"

#include <stdlib.h>

#include "sw/firmware/realtime/axis.h"
#include "sw/lib/signal/ring.h"

enum {
    LEAST_TICKS = 200, /* a sample, and of those spare, for the interrupt to keep watch */
    LEAST_SPARE = 16,
    /* Examining empties the cache, so it takes many samples at a time. */
    VISIT_CYCLES = 2000,
    SAMPLE_CYCLES = 450,
    MOST_CREDIT = 32000,
    MOST_EXAMINED = 12,
    MOST_PENDING = 64,
    MOST_BACKLOG = FIFO_DEPTH * 3 / 8,
    SLIGHT_BACKLOG = 3,
    TRACKER_IS_BUSY = SUBNYQ_LOST | SUBNYQ_BRIDGED | SUBNYQ_NO_SIGNAL | SUBNYQ_MARGIN,
};

static struct ring ring;
static uint32_t presets; /* as in `axis` */
static uint32_t added_causes;

static int32_t credit, spare_cycles; /* the second is 0 while the main loop keeps watch */
static uint32_t credited_at;         /* these two count as axis.tracked */
static uint32_t next_examined;
static uint32_t picked; /* the sample looked at moves through the batch, or it could alias */
static int32_t usual_magnitude;
static bool has_swung; /* since the last visit */

void ring_guard_configure(const struct settings *settings) {
    ring_configure(&ring, settings);
}

void ring_guard_start(void) {
    ring_start(&ring);
    credit = MOST_CREDIT;
    credited_at = next_examined = 0;
    usual_magnitude = 0;
    added_causes = 0;
    axis_stand(FLAGS_UNCOUNTABLE, 0);
}

/* The outputs cannot wait for a visit. */
bool ring_guard_pace(const struct plan *plan) {
    const bool has_room = plan->tracker.period_ticks >= LEAST_TICKS &&
                          plan->spare_cycles >= LEAST_SPARE && !plan->feeds_outputs;
    spare_cycles = !has_room                        ? 0
                   : plan->spare_cycles < INT16_MAX ? (int32_t)plan->spare_cycles * 3 / 4
                                                    : INT16_MAX;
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

/* Takes the latest samples, which must be copied before the FIFO comes round. */
void ring_guard_poll(void) {
    if (spare_cycles != 0) {
        return;
    }
    struct subnyq_sample samples[MOST_EXAMINED];
    uint32_t held = interrupts_hold();
    const uint32_t end = axis.tracked;
    const uint32_t wanted = ring.is_calm ? 1 : MOST_EXAMINED;
    const uint32_t count = end - next_examined < wanted ? end - next_examined : wanted;
    const struct subnyq_state track = axis.tracker.state;
    note_presets();
    for (uint32_t i = 0; i < count; i++) {
        interrupts_restore(held);
        held = interrupts_hold();
        samples[i] = fifo_ring()[(end - count + i) % FIFO_DEPTH];
    }
    const bool are_stale = (uint16_t)(reg_read(REG_FIFO_HEAD) - end + count) >= FIFO_DEPTH;
    interrupts_restore(held);
    next_examined = end;
    uint32_t found = ring_follow(&ring, end, &track);
    for (uint32_t i = are_stale ? count - (count != 0) : 0; i < count; i++) {
        if (ring_look(&ring, &samples[i])) {
            ring_examine(&ring, &samples[i], end - count + i);
        }
    }
    show(found);
}

static inline const struct subnyq_sample *sample_at(uint32_t number) {
    return fifo_ring() + number % FIFO_DEPTH;
}

static inline int32_t distance(const struct subnyq_sample *a, const struct subnyq_sample *b) {
    return abs(a->sin - b->sin) + abs(a->cos - b->cos);
}

/* Examines samples a quarter of the amplitude apart, and the last. A visit waits until they span
 * half a period or so, and one that is unaffordable until it is not. */
RARE static void visit(uint32_t end) {
    const uint32_t pending =
        end - next_examined < MOST_PENDING ? end - next_examined : MOST_PENDING;
    const struct subnyq_sample *last = sample_at(end - 1);
    if (pending < MOST_PENDING &&
        distance(last, sample_at(end - 2)) * (int32_t)pending < 4 * last->magnitude) {
        return;
    }
    const uint32_t passed = end - credited_at < MOST_CREDIT ? end - credited_at : MOST_CREDIT;
    credit += (int32_t)passed * spare_cycles;
    credit = credit < MOST_CREDIT ? credit : MOST_CREDIT;
    credited_at = end;
    if (credit < 0) {
        return;
    }
    credit -= VISIT_CYCLES;
    const struct subnyq_sample *latest = NULL;
    uint32_t number = end - pending;
    for (unsigned left = MOST_EXAMINED; number != end && left != 0; number++) {
        const struct subnyq_sample *sample = sample_at(number);
        if (!latest || sample == last || 8 * distance(sample, latest) >= 5 * sample->magnitude) {
            latest = sample;
            left--;
            credit -= SAMPLE_CYCLES;
            if (ring_look(&ring, sample)) {
                ring_examine(&ring, sample, number);
            }
        }
    }
    next_examined = number;
    usual_magnitude = last->magnitude;
    has_swung = false;
}

/* A steady magnitude tells nothing new, but for a standstill. */
void ring_guard_batch(uint32_t count, uint32_t backlog) {
    picked = picked + 1 < count ? picked + 1 : 0;
    const struct subnyq_sample *sample = sample_at(axis.tracked + picked);
    const int32_t magnitude = sample->magnitude;
    usual_magnitude = usual_magnitude != 0 ? usual_magnitude : magnitude;
    has_swung |= 32 * abs(magnitude - usual_magnitude) > magnitude;
    if (backlog > SLIGHT_BACKLOG &&
        (!has_swung || backlog > MOST_BACKLOG || axis.batch_flags & TRACKER_IS_BUSY)) {
        return;
    }
    note_presets();
    const uint32_t found = ring_follow(&ring, axis.tracked, &axis.tracker.state);
    if (!ring_look(&ring, sample)) {
        next_examined = axis.tracked;
        usual_magnitude = magnitude;
        has_swung = false;
    } else if (has_swung || ring_awaits_rest(&ring, sample)) {
        visit(axis.tracked + count);
    }
    show(found);
}
