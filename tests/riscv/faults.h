/* The faults of faulty.bin. A burst request's `before` chooses one. */
#ifndef TESTS_RISCV_FAULTS_H
#define TESTS_RISCV_FAULTS_H

enum injected_fault {
    INJECT_TRAP,
    INJECT_HANG,      /* of the main loop alone */
    INJECT_DEAD_HANG, /* with interrupts off */
    INJECT_STALL,     /* interrupts are off for `speed` ticks */
};

#endif
