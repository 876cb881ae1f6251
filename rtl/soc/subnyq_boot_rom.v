`default_nettype none
`include "subnyq_soc_registers.vh"

// The code that loads the firmware from flash. The build makes subnyq_boot_rom.vh from sw/firmware.
module subnyq_boot_rom (
    input wire clock,
    input wire [$clog2(`SUBNYQ_ROM_BYTES)-3:0] address,  // in words
    output reg [31:0] data                        // a tick later
);
    (* rom_style = "block" *) reg [31:0] words[0:`SUBNYQ_ROM_BYTES/4-1];

    initial begin
`include "subnyq_boot_rom.vh"
    end

    always @(posedge clock) data <= words[address];
endmodule

`default_nettype wire
