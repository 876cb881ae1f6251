/* Code, data and stack all lie in RAM, where the boot ROM or the bitstream puts the image. The
 * burst buffer comes last, since a build may lack that part of the RAM. */
#include "stack.h"

ENTRY(_start)
MEMORY {
    ram (rwx) : ORIGIN = RAM_BASE, LENGTH = PROGRAM_RAM_BYTES - STACK_BYTES
    burst (rw) : ORIGIN = RAM_BASE + PROGRAM_RAM_BYTES, LENGTH = RAM_BYTES - PROGRAM_RAM_BYTES
}

SECTIONS {
    .text : {
        KEEP(*(.text.start))
        *(.text.hot.paper_loop_deep)
        . = ALIGN(32);
        /* The Lite core's cache is 2 KiB, direct-mapped. The tracker's loops never run together,
           so they lie on either side of what both need. The outputs do not fit beside them, but a
           fixed place keeps their cost steady. */
        *outputs*(.text.hot .text.hot.*)
        *paper_loop*(.text.hot .text.hot.*)
        *(.text.hot.make_row)
        *(.text.hot.trap_entry .text.hot.sampling_interrupt .text.hot.subnyq_track)
        *(.text.hot.stages_track)
        *(.text.hot.give_way) /* within 4 KiB of the rest, which is the fast core's cache */
        *save-restore*(.text)
        *(.text.hot .text.hot.*)
        /* The watch on the ring glances at each batch. Left to float, its cost varies by a third. */
        *(.text.guard_ring .text.ring_guard_batch .text.watch .text.swing_observe*)
        *(.text .text.*)
        *(.rodata .rodata.*)
        __global_pointer$ = . + 0x800;
        *(.srodata .srodata.*)
        . = ALIGN(8);
        data_image = .;
    } > ram
    /* Each start copies this, since a preloaded image is not loaded again for a restart. */
    .data data_image + SIZEOF(.data) : AT(data_image) {
        data_start = .;
        *(.data .data.* .sdata .sdata.*)
        . = ALIGN(8);
    } > ram
    .bss (NOLOAD) : {
        bss_start = .;
        *(.sbss .sbss.*)
        *(SORT_BY_NAME(.bss.hot*))
        *(.bss .bss.*)
        . = ALIGN(4);
        bss_end = .;
        *(.noinit)
    } > ram
    .burst (NOLOAD) : { *(.noinit.burst) } > burst
    free_ram = ABSOLUTE(STACK_BOTTOM - ADDR(.bss) - SIZEOF(.bss));
    ASSERT(data_image + SIZEOF(.data) <= RAM_BASE + PRELOADED_RAM_BYTES,
           "the image is longer than PRELOADED_RAM_BYTES, so a system without flash cannot hold it")
    /DISCARD/ : { *(.eh_frame) }
}
