/* Code in the ROM and data in the SRAM, with the symbols that LiteX's crt0.S expects. */
INCLUDE generated/regions.ld
ENTRY(_start)

SECTIONS {
    .text : { KEEP(*crt0*(.text)) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) } > rom
    .data : ALIGN(8) { _fdata = .; *(.data .data.* .sdata .sdata.*) . = ALIGN(8); _edata = .; } > sram AT > rom
    .bss : { _fbss = .; *(.sbss .sbss.* .bss .bss.*) . = ALIGN(8); _ebss = .; } > sram
    _fdata_rom = LOADADDR(.data);
    _fstack = ORIGIN(sram) + LENGTH(sram);
    /DISCARD/ : { *(.eh_frame) }
}
