#include "registers.h"

ENTRY(_start)
MEMORY { rom (rx) : ORIGIN = ROM_BASE, LENGTH = ROM_BYTES }

SECTIONS {
    .text : { KEEP(*(.text.start)) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) } > rom
    stack_top = RAM_BASE + PROGRAM_RAM_BYTES;
    /DISCARD/ : { *(.eh_frame) }
}
