`default_nettype none
`include "subnyq_soc_registers.vh"

// Code and data, on a single port, which lets the iCE40 use its SPRAM. The first 64 KiB and the
// rest are two memories, so that the ECP5 wastes no block RAM. The first may be preloaded from a
// file; whatever is not powers up at random.
module subnyq_ram #(
    parameter BYTES = `SUBNYQ_RAM_BYTES,
    parameter PRELOADED = 0,
    parameter FILE = ""
) (
    input wire clock,
    input wire [14:0] address,  // in words
    input wire [3:0] write,     // a bit for each byte
    input wire [31:0] write_data,
    output wire [31:0] read_data  // a tick later, unless that was a write
);
    localparam LOW_WORDS = 1 << 14;
    localparam HIGH_WORDS = BYTES / 4 - LOW_WORDS;

    wire [31:0] low_data, high_data;
    reg read_high;
    always @(posedge clock) read_high <= address[14];
    assign read_data = read_high ? high_data : low_data;

    subnyq_ram_bank #(
        .WORDS(LOW_WORDS),
        .PRELOADED(PRELOADED),
        .FILE(FILE)
    ) low (
        .clock(clock),
        .address(address[13:0]),
        .write(address[14] ? 4'd0 : write),
        .write_data(write_data),
        .read_data(low_data)
    );

    subnyq_ram_bank #(
        .WORDS(HIGH_WORDS)
    ) high (
        .clock(clock),
        .address(address[$clog2(HIGH_WORDS)-1:0]),
        .write(address[14] ? write : 4'd0),
        .write_data(write_data),
        .read_data(high_data)
    );
endmodule

`default_nettype wire
