/* Where the stack lies, for C, assembler and linker alike. As symbols, these addresses could be
 * relaxed against the global pointer while that still moves, and end out of its reach. */
#ifndef FIRMWARE_STACK_H
#define FIRMWARE_STACK_H

#include "registers.h"

#define STACK_BYTES 1920
#define STACK_TOP (RAM_BASE + PROGRAM_RAM_BYTES)
#define STACK_BOTTOM (STACK_TOP - STACK_BYTES)

#endif
