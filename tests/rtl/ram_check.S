/* An image that tries all the RAM above itself, and lights the LED alive or the LED fault. Each word
 * is stored and loaded at once, and one of its bytes is inverted. Then all are read back. */
#include "registers.h"

#define OWN_BYTES 1024

/* `action` finds the word's address in a0, and its value in a1. */
.macro each_word action
    li a0, RAM_BASE + OWN_BYTES
    li a1, 0
    li s0, RAM_BASE + RAM_BYTES
    li s1, 0x9E3779B1
1:  .irp lane, 0, 1, 2, 3
    add a1, a1, s1
    \action \lane
    addi a0, a0, 4
    .endr
    bltu a0, s0, 1b
.endm

.macro fill lane
    sw a1, 0(a0)
    lbu t0, \lane(a0)
    not t0, t0
    sb t0, \lane(a0)
.endm

.macro check lane
    lw t0, 0(a0)
    xor t0, t0, a1
    li t1, 0xFF << (8 * \lane)
    bne t0, t1, show
.endm

    .global _start
_start:
    li a2, 1 << INDICATOR_FAULT_BIT
    each_word fill
    each_word check
    li a2, 1 << INDICATOR_ALIVE_BIT
show:
    li t0, REG_BASE
    sw a2, 4 * REG_INDICATORS(t0)
1:  j 1b
