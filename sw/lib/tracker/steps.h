/* Arithmetic on lengths, in steps of 1/65536 signal period.
 *
 * Lengths are kept modulo 2^32 in unsigned words, so that a runaway is well defined. Right shifts
 * of signed values are taken to be arithmetic. */
#ifndef SUBNYQ_TRACKER_STEPS_H
#define SUBNYQ_TRACKER_STEPS_H

#include "../subnyq.h"

#ifdef __GNUC__
#define HOT_LOOP __attribute__((hot))
#define OUT_OF_LINE __attribute__((cold, noinline))
#define APART __attribute__((noinline))
#define IN_LINE static inline __attribute__((always_inline))
#define RARELY(condition) __builtin_expect((condition) != 0, 0)
#define SELDOM(condition) __builtin_expect_with_probability((condition) != 0, 1, 0.3)
#else
#define HOT_LOOP
#define OUT_OF_LINE
#define APART
#define IN_LINE static inline
#define RARELY(condition) (condition)
#define SELDOM(condition) (condition)
#endif

/* Small RISC-V cores shift one bit a cycle, so a branch beats the compiler's 31-bit shifts. They
 * also wait for a load that is used at once, which the compiler does not know. */
#if defined(__GNUC__) && defined(__riscv)
#define KEEP_BRANCH() __asm__ volatile("")
#define SETTLE_HERE(value) __asm__ volatile("" : "+r"(value))
#else
#define KEEP_BRANCH()
#define SETTLE_HERE(value)
#endif

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    PHASE_MASK = PERIOD - 1,
    NO_PHASE = SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD,
};

IN_LINE uint32_t size_of(uint32_t length) {
    if ((int32_t)length < 0) {
        KEEP_BRANCH();
        return -length;
    }
    return length;
}

IN_LINE bool is_within(uint32_t length, uint32_t limit) {
    return length + limit <= 2 * limit;
}

/* The nearest length that has this phase: -PERIOD / 2 to PERIOD / 2 - 1. */
IN_LINE uint32_t wrapped(uint32_t phase) {
    return ((phase + PERIOD / 2) & PHASE_MASK) - PERIOD / 2;
}

IN_LINE uint32_t shifted(uint32_t length, unsigned bits) {
    return (uint32_t)((int32_t)length >> bits);
}

IN_LINE uint32_t divided(uint32_t length, uint32_t count) {
    return (uint32_t)((int32_t)length / (int32_t)count);
}

/* A length times a fraction of 2^32. */
IN_LINE uint32_t scaled(uint32_t length, uint32_t fraction) {
    return (uint32_t)(((int64_t)(int32_t)length * (int64_t)fraction) >> 32);
}

/* Extends the sign without a shift. */
IN_LINE int64_t widened(uint32_t length) {
    return (int64_t)(length ^ 0x80000000U) - 0x80000000LL;
}

IN_LINE uint32_t least(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

IN_LINE uint32_t greatest(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

#endif
