`default_nettype none
`include "subnyq_soc_registers.vh"

// Takes the boot ROM's place where there is no flash, and holds the record that a sector of
// settings would. With no file it is blank, which gives the defaults.
module subnyq_settings_rom #(
    parameter FILE = ""
) (
    input wire clock,
    input wire [$clog2(`SUBNYQ_ROM_BYTES)-3:0] address,  // in words
    output reg [31:0] data                               // a tick later
);
    reg [31:0] words[0:`SUBNYQ_ROM_BYTES/4-1];

    generate
        if (FILE != "") begin : from_file
            initial $readmemh(FILE, words);
        end else begin : blank
            integer i;
            initial for (i = 0; i < `SUBNYQ_ROM_BYTES / 4; i = i + 1) words[i] = ~32'd0;
        end
    endgenerate

    always @(posedge clock) data <= words[address];
endmodule

`default_nettype wire
