/* Start-up, and the entry of the sample interrupt and of traps. */
#include "stack.h"

#define MIE_TIMER 0x80
#define MSTATUS_INTERRUPTS 8
#define CALLER_SAVED ra, t0, t1, t2, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7
#define CALLER_SAVED_BYTES 64

/* The benchmark's image defines these, to show the interrupt's time on a pin. */
#ifndef BEFORE_INTERRUPT
#define BEFORE_INTERRUPT
#define AFTER_INTERRUPT
#endif

.macro fill from, to, register
    la t0, \from
    la t1, \to
1:  sw \register, 0(t0)
    addi t0, t0, 4
    bltu t0, t1, 1b
.endm

.macro each_saved operation
    .set offset, 0
    .irp register, CALLER_SAVED
    \operation \register, offset(sp)
    .set offset, offset + 4
    .endr
.endm

    .section .text.start, "ax"
    .global _start
_start:
    .option push
    .option norelax
    la gp, __global_pointer$
    .option pop
    li sp, STACK_TOP
    la t0, data_image
    la t1, data_start
    mv t2, t1
1:  lw t3, 0(t0)
    sw t3, 0(t2)
    addi t0, t0, 4
    addi t2, t2, 4
    bltu t0, t1, 1b
    fill bss_start, bss_end, zero
    lw t2, stack_paint
    fill STACK_BOTTOM, STACK_TOP, t2
    la t0, trap_entry
    csrw mtvec, t0
    li t0, MIE_TIMER
    csrw mie, t0
    csrsi mstatus, MSTATUS_INTERRUPTS
    call main

/* Withdraws trust at once, and waits for the watchdog to restart the system. */
halt:
    li t0, 1 << INDICATOR_FAULT_BIT
    li t1, REG_BASE
    sw t0, 4 * REG_INDICATORS(t1)
1:  j 1b

    .section .text.hot.trap_entry, "ax"
    .balign 4
trap_entry:
    BEFORE_INTERRUPT
    addi sp, sp, -CALLER_SAVED_BYTES
    each_saved sw
    csrr t0, mcause
    bgez t0, 1f
    call sampling_interrupt
    each_saved lw
    addi sp, sp, CALLER_SAVED_BYTES
    AFTER_INTERRUPT
    mret
1:  j halt

    .section .rodata
    .balign 4
    .global stack_paint
stack_paint:
    .word 0x57AC57AC
