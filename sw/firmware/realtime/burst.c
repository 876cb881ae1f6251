#include "sw/firmware/realtime/burst.h"

#include <hardware.h>
#include <string.h>

#include "sw/lib/protocol/flags.h"

bool burst_is_listening;

static uint32_t ring[BURST_SAMPLES] __attribute__((section(".noinit.burst")));
static struct burst_request wanted;
static enum burst_state progress;
static uint32_t written; /* wraps */
static uint32_t kept;    /* consecutive samples in the ring, up to its size */
static uint32_t trigger, left;
static bool was_trusted;

/* A replay needs the speed at one place. An early one is best, since a fault may follow. */
enum {
    NOTES = 8,
    NOTE_EVERY = BURST_SAMPLES / NOTES
};
static struct {
    uint32_t written;
    int32_t velocity;
} notes[NOTES];

static void enter(enum burst_state state) {
    progress = state;
    burst_is_listening = state == BURST_ARMED || state == BURST_TRIGGERED;
}

RARE void burst_arm(const struct burst_request *request) {
    uint32_t held = interrupts_hold();
    wanted = *request;
    kept = 0;
    was_trusted = false;
    enter(request->trigger == BURST_CANCEL ? BURST_IDLE : BURST_ARMED);
    interrupts_restore(held);
}

RARE void burst_read(uint32_t first, struct burst_part *part) {
    uint32_t held = interrupts_hold();
    enum burst_state state = progress;
    interrupts_restore(held);
    *part = (struct burst_part){.state = state, .velocity_at = BURST_SAMPLES};
    if (state == BURST_COMPLETE) {
        part->trigger = trigger;
        for (uint32_t i = 0; i < BURST_PART_SAMPLES; i++) {
            memcpy(part->codes[i], &ring[(written + first + i) % BURST_SAMPLES], sizeof *ring);
        }
        for (uint32_t i = 0; i < NOTES; i++) {
            uint32_t place = notes[i].written - 1 - (written - BURST_SAMPLES);
            if (place < part->velocity_at) {
                part->velocity_at = place;
                part->velocity = notes[i].velocity;
            }
        }
    }
}

static void keep(const struct subnyq_sample *samples, uint32_t count) {
    while (count) {
        uint32_t place = written % BURST_SAMPLES;
        uint32_t run = count < BURST_SAMPLES - place ? count : BURST_SAMPLES - place;
#pragma GCC unroll 4
        for (uint32_t *word = ring + place, *end = word + run; word != end; word++, samples++) {
            const void *codes = (const char *)samples + offsetof(struct subnyq_sample, sin);
            memcpy(word, __builtin_assume_aligned(codes, sizeof *word), sizeof *word);
        }
        written += run;
        count -= run;
    }
}

static bool fires(const struct subnyq_state *state, uint32_t flags) {
    bool trusted = !(flags & FLAGS_UNTRUSTED);
    bool failed = was_trusted && !trusted;
    was_trusted = trusted;
    switch (wanted.trigger) {
    case BURST_ON_SPEED:
        return state->velocity >= wanted.speed || state->velocity <= -wanted.speed;
    case BURST_ON_FAULT:
        return failed;
    default:
        return kept > wanted.before;
    }
}

/* A trigger that comes before the pre-trigger part is full shortens that part. */
void burst_add(const struct subnyq_sample *samples, uint32_t count,
               const struct subnyq_state *state, uint32_t flags) {
    const uint32_t end = written + count;
    if ((end ^ written) >= NOTE_EVERY && !(flags & FLAGS_UNTRUSTED)) {
        notes[end / NOTE_EVERY % NOTES].written = end;
        notes[end / NOTE_EVERY % NOTES].velocity = (int32_t)state->velocity;
    }
    if (progress == BURST_TRIGGERED) {
        count = count < left ? count : left;
        keep(samples, count);
        left -= count;
    } else {
        keep(samples, count);
        kept = kept + count < BURST_SAMPLES ? kept + count : BURST_SAMPLES;
        if (!fires(state, flags)) {
            return;
        }
        trigger = kept - 1 < wanted.before ? kept - 1 : wanted.before;
        left = BURST_SAMPLES - 1 - trigger;
    }
    enter(left ? BURST_TRIGGERED : BURST_COMPLETE);
}

RARE void burst_interrupted(void) {
    kept = 0;
    if (progress == BURST_TRIGGERED) {
        enter(BURST_BROKEN);
    }
}
