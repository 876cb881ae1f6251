`default_nettype none
`include "subnyq_soc_registers.vh"

// Code and data, on a single port, which lets the iCE40 use its SPRAM. The first 64 KiB and the
// rest are two memories, so that the ECP5 wastes no block RAM. The first may be preloaded from a
// file; whatever is not powers up at random.
module subnyq_ram #(
    parameter BYTES = `SUBNYQ_RAM_BYTES,  // a multiple of 2 KiB
    parameter HAS_TAIL = 0,  // the last 2 KiB are a third memory, which a board can make of LUTs
    parameter PRELOADED = 0,
    parameter FILE = ""
) (
    input wire clock,
    input wire [14:0] address,  // in words
    input wire [3:0] write,     // a bit for each byte
    input wire [31:0] write_data,
    output wire [31:0] read_data  // a tick later, unless that was a write
);
    localparam LOW_WORDS = `SUBNYQ_PRELOADED_RAM_BYTES / 4;
    localparam TAIL_WORDS = HAS_TAIL != 0 ? 512 : 0;
    localparam TAIL_START = BYTES / 4 - TAIL_WORDS;
    localparam HIGH_WORDS = TAIL_START - LOW_WORDS;

    wire in_low = !address[$clog2(LOW_WORDS)];
    // No lower address has all the set bits of TAIL_START, and this is quicker than a comparison.
    wire in_tail = HAS_TAIL != 0 && &(address | ~TAIL_START[14:0]);

    wire [31:0] low_data, high_data, tail_data;
    reg read_low, read_tail;
    always @(posedge clock) {read_low, read_tail} <= {in_low, in_tail};
    assign read_data = read_tail ? tail_data : read_low ? low_data : high_data;

    subnyq_ram_bank #(
        .WORDS(LOW_WORDS),
        .PRELOADED(PRELOADED),
        .FILE(FILE)
    ) low (
        .clock(clock),
        .address(address[$clog2(LOW_WORDS)-1:0]),
        .write(in_low ? write : 4'd0),
        .write_data(write_data),
        .read_data(low_data)
    );

    subnyq_ram_bank #(
        .WORDS(HIGH_WORDS)
    ) high (
        .clock(clock),
        .address(address[$clog2(HIGH_WORDS)-1:0]),
        .write(in_low || in_tail ? 4'd0 : write),
        .write_data(write_data),
        .read_data(high_data)
    );

    generate
        if (HAS_TAIL != 0) begin : with_tail
            subnyq_ram_tail #(
                .WORDS(TAIL_WORDS)
            ) tail (
                .clock(clock),
                .address(address[$clog2(TAIL_WORDS)-1:0]),
                .write(in_tail ? write : 4'd0),
                .write_data(write_data),
                .read_data(tail_data)
            );
        end else begin : without_tail
            assign tail_data = 0;
        end
    endgenerate
endmodule

`default_nettype wire
