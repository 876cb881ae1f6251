/* Unsigned 64-bit division, a1:a0 by a3:a2, in a twelfth of the room that libgcc's takes.
 * The quotient's high word takes one instruction, and the low word 32 steps of long division. */

    .section .text.__udivdi3, "ax"
    .global __udivdi3
__udivdi3:
    mv t0, a1           /* the remainder is t1:t0 */
    li t1, 0
    li t2, 32
    li a1, 0
    bnez a3, 1f
    divu a1, t0, a2
    remu t0, t0, a2

1:  sltz t3, t0         /* t1:t0:a0 moves up a bit, without a shift, which may be slow */
    add t1, t1, t1
    add t1, t1, t3
    sltz t3, a0
    add t0, t0, t0
    add t0, t0, t3
    add a0, a0, a0
    bltu t1, a3, 3f
    bne t1, a3, 2f
    bltu t0, a2, 3f

2:  sltu t3, t0, a2     /* the divisor goes into it */
    sub t0, t0, a2
    sub t1, t1, a3
    sub t1, t1, t3
    addi a0, a0, 1

3:  addi t2, t2, -1
    bnez t2, 1b
    ret
