/* What the tracker's files share. docs/tracking.md explains the method.
 *
 * Differences are kept modulo 2^32 in unsigned words, so that a runaway is well defined. Right
 * shifts of signed values are taken to be arithmetic. */
#ifndef SUBNYQ_TRACK_H
#define SUBNYQ_TRACK_H

#include "subnyq.h"

#ifdef __GNUC__
#define TRACK_HOT __attribute__((hot))
#define TRACK_COLD __attribute__((cold, noinline))
#define TRACK_APART __attribute__((noinline))
#define TRACK_INLINE static inline __attribute__((always_inline))
#define TRACK_RARELY(condition) __builtin_expect((condition) != 0, 0)
#else
#define TRACK_HOT
#define TRACK_COLD
#define TRACK_APART
#define TRACK_INLINE static inline
#define TRACK_RARELY(condition) (condition)
#endif

/* Small RISC-V cores shift one bit a cycle, so a branch beats the compiler's 31-bit shifts. */
#if defined(__GNUC__) && defined(__riscv)
#define TRACK_KEEP_BRANCH() __asm__ volatile("")
#else
#define TRACK_KEEP_BRANCH()
#endif

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    PHASE_MASK = PERIOD - 1,
    MARGIN_STEPS = PERIOD * 2 / 5,
    NO_PHASE = SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD,
    WITNESS_BITS = SUBNYQ_SAMPLE_WITNESS | SUBNYQ_SAMPLE_WITNESS_BAD,

    /* A run adds its velocities up in 32 bits, which these two bounds make safe. */
    RUN_SAMPLES = 64,
    RUN_SPEED = INT32_MAX / RUN_SAMPLES,

    HISTORY = sizeof((struct subnyq_course *)0)->velocity / sizeof(uint32_t),
    AUTO_ORDERS = 6,
    CALM_SAMPLES = 6, /* in the gate, before the calm run takes over */
    SETTLED = 12,     /* samples of history that the lively run and a bridge need */

    /* tracker->roughness and ->scatter are sums over about so many. */
    ROUGHNESS_SAMPLES = 32,
    SCATTER_WITNESSES = 16,
};

enum stage {
    STAGE_FRESH,     /* the next sample is the first */
    STAGE_SEARCHING, /* the whole periods of the velocity are not known yet */
    STAGE_TRACKING,
    STAGE_WAITING, /* for a signal, or for the next try */
};

/* What one careful step has found so far. */
struct step {
    const struct subnyq_sample *sample;
    struct subnyq_sample before;
    uint32_t residual, flags;
    bool jumped;     /* out of the gate */
    bool suspect;    /* its witness is */
    bool looks_back; /* at the previous witness */
};

TRACK_INLINE uint32_t size_of(uint32_t value) {
    if ((int32_t)value < 0) {
        TRACK_KEEP_BRANCH();
        return -value;
    }
    return value;
}

/* The nearest value that has this phase: -PERIOD / 2 to PERIOD / 2 - 1. */
TRACK_INLINE uint32_t wrapped(uint32_t phase) {
    return ((phase + PERIOD / 2) & PHASE_MASK) - PERIOD / 2;
}

/* One period, with the sign opposite to the residual's. */
TRACK_INLINE uint32_t turn_against(uint32_t residual) {
    return (int32_t)residual < 0 ? PERIOD : -(uint32_t)PERIOD;
}

TRACK_INLINE uint32_t shifted(uint32_t value, unsigned bits) {
    return (uint32_t)((int32_t)value >> bits);
}

/* Extends the sign without a shift. */
TRACK_INLINE int64_t widened(uint32_t value) {
    return (int64_t)(value ^ 0x80000000U) - 0x80000000LL;
}

/* A signed value times a fraction of 2^32. */
TRACK_INLINE uint32_t scaled(uint32_t value, uint32_t fraction) {
    return (uint32_t)(((int64_t)(int32_t)value * (int64_t)fraction) >> 32);
}

TRACK_INLINE bool outside(uint32_t value, struct subnyq_window window) {
    return value - window.low > window.span;
}

TRACK_INLINE unsigned slot_of(const struct subnyq_sample *sample) {
    const union {
        uint32_t word;
        uint8_t byte[4];
    } top = {.word = 3U << SUBNYQ_SAMPLE_SLOT_SHIFT};
    /* Volatile, since the compiler would turn this load back into a long shift. */
    return ((const volatile uint8_t *)&sample->word)[top.byte[3]] % SUBNYQ_WITNESS_SLOTS;
}

/* The velocity `back` samples before the latest. */
TRACK_INLINE uint32_t velocity_of(const struct subnyq_course *course, unsigned back) {
    return course->velocity[(course->newest - back) % HISTORY];
}

TRACK_INLINE void course_advance(struct subnyq_course *course, uint32_t velocity) {
    course->newest = (course->newest + 1) % HISTORY;
    course->velocity[course->newest] = velocity;
    course->position += (uint64_t)widened(velocity);
}

TRACK_INLINE void publish(struct subnyq_tracker *tracker, uint64_t position, uint32_t velocity,
                          uint32_t acceleration) {
    tracker->state.position = (int64_t)position;
    tracker->state.velocity = widened(velocity);
    tracker->state.acceleration = widened(acceleration);
}

/* Follows the trend, and counts how long the motion has been fit for the calm run. Returns whether
 * it jumped out of the gate. */
TRACK_INLINE bool note_calm(struct subnyq_tracker *tracker, uint32_t velocity,
                            uint32_t acceleration) {
    uint32_t stray = acceleration - tracker->course.trend;
    tracker->course.trend += shifted(stray, 1);
    bool jumped = stray + tracker->gate > 2 * tracker->gate;
    bool calm = !jumped && !outside(velocity, tracker->calm_speeds) &&
                !outside(acceleration, tracker->calm_accelerations);
    tracker->calm_for = calm ? tracker->calm_for + (tracker->calm_for < CALM_SAMPLES) : 0;
    return jumped;
}

/* Whether a witness leaves room for a slip in its own interval, by the sizes of the residual and
 * of its error. */
TRACK_INLINE bool is_uneasy(const struct subnyq_tracker *tracker, uint32_t residual,
                            uint32_t error) {
    return residual > PERIOD / 8 && error > tracker->tolerance / 4 &&
           tracker->config.witness_every == 1;
}

/* Keeps a witness's error for the search. Returns whether every slot has one. */
TRACK_INLINE bool note_witness(struct subnyq_tracker *tracker, unsigned slot, uint32_t error,
                               uint32_t clock) {
    tracker->search.error[slot] = error * PERIOD;
    tracker->search.clock[slot] = clock;
    tracker->search.slots |= 1U << slot;
    return tracker->search.slots == (1U << SUBNYQ_WITNESS_SLOTS) - 1;
}

/* A subnyq_run takes as many of 1 to RUN_SAMPLES samples as suit it, at least one, and returns the
 * next. It sets tracker->state, adds to tracker->seen, and may choose another tracker->run. */

/* tracker.c */
uint32_t track_signal_flags(uint32_t word);

void track_set_windows(struct subnyq_tracker *tracker);
uint32_t track_check_limits(struct subnyq_tracker *tracker);

/* track_paper.c: a fixed order without witnesses. */
subnyq_run track_paper_first;
size_t track_paper_unwrap(struct subnyq_tracker *tracker, const uint16_t *phases,
                          int64_t *positions, size_t count);

/* track_calm.c, track_lively.c and track_guard.c: every other mode. */
subnyq_run track_calm, track_wait, track_lively, track_step;
void track_end_run(struct subnyq_tracker *tracker, const struct subnyq_sample *first,
                   const struct subnyq_sample *end, uint32_t travel, uint32_t words);
void track_begin(struct subnyq_tracker *tracker, uint32_t word);

/* track_predict.c */
void track_push(struct subnyq_tracker *tracker, uint32_t velocity);
void track_recall(struct subnyq_tracker *tracker);
uint32_t track_predict(const struct subnyq_tracker *tracker, uint32_t moved, uint32_t *residual);
void track_learn(struct subnyq_tracker *tracker);
void track_differences(const struct subnyq_course *course, uint32_t *difference);

/* track_witness.c */

bool track_plan_is_valid(const struct subnyq_config *config);
void track_prepare_witnesses(struct subnyq_tracker *tracker);
uint32_t track_witness_error(const struct subnyq_tracker *tracker, const uint32_t *difference,
                             unsigned terms, const struct subnyq_sample *sample);
bool track_find_periods(struct subnyq_tracker *tracker, int32_t *speed, int32_t *acceleration);

/* track_verdict.c */
bool track_heed_witness(struct subnyq_tracker *tracker, struct step *step);
void track_put_on_probation(struct subnyq_tracker *tracker, uint32_t verdict, bool in_doubt);

/* track_bridge.c */
uint32_t track_longest_gap(const struct subnyq_config *config);
bool track_bridge_dropout(struct subnyq_tracker *tracker);
bool track_bridge_spike(struct subnyq_tracker *tracker, const struct step *step);
bool track_bridge_step(struct subnyq_tracker *tracker, struct step *step);
uint32_t track_bridge_flags(const struct subnyq_tracker *tracker);

/* track_watch.c */
enum {
    ROUGH_STEPS = PERIOD / 4,
    WATCH_EVERY = HISTORY
};
uint32_t track_watch_residual(struct subnyq_tracker *tracker, uint32_t size);
uint32_t track_watch_alias(struct subnyq_tracker *tracker);
void track_watch_arm(struct subnyq_tracker *tracker, uint32_t size);

#endif
