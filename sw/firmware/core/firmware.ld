/* Code, data and stack all lie in RAM, where the boot ROM puts the image. */
#include "registers.h"

#define STACK_BYTES 2176

ENTRY(_start)
MEMORY { ram (rwx) : ORIGIN = RAM_BASE, LENGTH = RAM_BYTES - STACK_BYTES }

SECTIONS {
    .text : {
        KEEP(*(.text.start))
        . = ALIGN(32);
        /* The Lite core's cache is 2 KiB, direct-mapped. The tracker's loops never both run,
           so they lie on either side of what both need. The outputs do not fit beside them, but a
           fixed place keeps their cost steady. */
        *(.text.hot.raise_flags)
        *outputs*(.text.hot .text.hot.*)
        *paper_loop*(.text.hot .text.hot.*)
        *(.text.hot.make_row)
        *(.text.hot.trap_entry .text.hot.sampling_interrupt .text.hot.subnyq_track)
        *(.text.hot.stages_track)
        *(.text.hot .text.hot.*)
        *(.text .text.*)
        *(.rodata .rodata.*)
    } > ram
    .data : ALIGN(8) {
        *(.data .data.*)
        __global_pointer$ = . + 0x800;
        *(.srodata .srodata.* .sdata .sdata.*)
        . = ALIGN(8);
    } > ram
    .bss (NOLOAD) : {
        bss_start = .;
        *(.sbss .sbss.*)
        *(SORT_BY_NAME(.bss.hot*))
        *(.bss .bss.*)
        . = ALIGN(4);
        bss_end = .;
        *(.noinit .noinit.*)
    } > ram
    stack_top = RAM_BASE + RAM_BYTES;
    stack_bottom = stack_top - STACK_BYTES;
    free_ram = ABSOLUTE(stack_bottom - ADDR(.bss) - SIZEOF(.bss));
    /DISCARD/ : { *(.eh_frame) }
}
