// What subnyq_system adds to the registers of the core; see subnyq_registers.vh. This part is
// private to one build of gateware and firmware.
`ifndef SUBNYQ_SOC_REGISTERS_VH
`define SUBNYQ_SOC_REGISTERS_VH

// Address bits 31:30 choose the region. Each region repeats, so every address is answered.
`define SUBNYQ_ROM_BASE 32'h00000000
`define SUBNYQ_ROM_BYTES 1024
`define SUBNYQ_RAM_BASE 32'h40000000
`define SUBNYQ_RAM_BYTES 108544
// Without the burst buffer, the RAM ends here.
`define SUBNYQ_PROGRAM_RAM_BYTES 75776
// A bitstream can preload only this much, so the firmware's image must fit in it.
`define SUBNYQ_PRELOADED_RAM_BYTES 65536
// The boot ROM's stack, at the top of the program's RAM.
`define SUBNYQ_BOOT_STACK_BYTES 2048
`define SUBNYQ_FIFO_BASE 32'h80000000
`define SUBNYQ_REG_BASE 32'hFFFFFF00

// ---- Read ----

// In REG_BUILD.
// The processor has a data cache, and shifts and multiplies in one tick.
`define SUBNYQ_BUILD_FAST_CORE_BIT 26
// The firmware is in RAM from the start, and the ROM holds what a sector of settings would.
`define SUBNYQ_BUILD_NO_FLASH_BIT 29
`define SUBNYQ_BUILD_NO_BURST_BIT 30

// In REG_STATUS.
// The last reset of the processor came from the watchdog, not from power-up.
`define SUBNYQ_STATUS_RESTARTED_BIT 2
// The UART has room for at least UART_TX_CHUNK more bytes.
`define SUBNYQ_STATUS_TX_ROOM_BIT 3
`define SUBNYQ_UART_TX_CHUNK 256
`define SUBNYQ_STATUS_RX_READY_BIT 4
`define SUBNYQ_STATUS_FLASH_BUSY_BIT 5
// The input of that name has been high since its bit was last written to REG_SERVED.
`define SUBNYQ_STATUS_ZERO_BIT 16
`define SUBNYQ_STATUS_HOME_BIT 17

// The oldest received byte, which reading removes. The queue holds 511. This takes the place of the
// core's REG_VERSION.
`define SUBNYQ_REG_UART_RX 3
// The byte that the last flash transfer brought in.
`define SUBNYQ_REG_FLASH_RX 4

// Ticks since the watchdog was last restarted. The low 10 bits read as 0.
`define SUBNYQ_REG_WATCHDOG_TICKS 6

// ---- Written ----

// In REG_INDICATORS. The LEDs are dark after a reset.
`define SUBNYQ_INDICATOR_ALIVE_BIT 0
`define SUBNYQ_INDICATOR_SIGNAL_BIT 1
`define SUBNYQ_INDICATOR_FAULT_BIT 2

`define SUBNYQ_REG_UART_TX 14
`define SUBNYQ_UART_BAUD 3000000
// Any write sends the next byte of the CRC-32 of all that was sent since the last CRC. Write it
// four times.
`define SUBNYQ_REG_UART_CRC 18

// Starts a mode 0 transfer of bits 7:0, at 20 MHz or less. Wait for STATUS_FLASH_BUSY to clear.
`define SUBNYQ_REG_FLASH_TX 15
// Bit 0 selects the flash. Resets to 0.
`define SUBNYQ_REG_FLASH_SELECT 16

// Any write restarts the watchdog. After 2^WATCHDOG_LOG2_TICKS ticks without one it resets the system.
`define SUBNYQ_REG_WATCHDOG 17
`define SUBNYQ_WATCHDOG_LOG2_TICKS 22

// Clears those of STATUS_ZERO and STATUS_HOME whose bits are set in what is written.
`define SUBNYQ_REG_SERVED 43

// The flash holds the bitstream, then the firmware image, then two sectors of settings.
`define SUBNYQ_FLASH_IMAGE_OFFSET 32'h00200000
`define SUBNYQ_FLASH_SETTINGS_OFFSET 32'h00240000

`endif
