`default_nettype none

// The part of `subnyq_ram` that can be made of LUTs. The address comes too late in its tick for
// that slow a memory, so every input is registered, and the access takes the next tick.
module subnyq_ram_tail #(
    parameter WORDS = 512
) (
    input wire clock,
    input wire [$clog2(WORDS)-1:0] address,
    input wire [3:0] write,
    input wire [31:0] write_data,
    output wire [31:0] read_data  // a tick later, unless that was a write
);
    reg [31:0] words[0:WORDS-1];
    reg [$clog2(WORDS)-1:0] place;
    reg [3:0] storing;
    reg [31:0] stored;

    always @(posedge clock) begin
        {place, storing, stored} <= {address, write, write_data};
        if (storing[0]) words[place][7:0] <= stored[7:0];
        if (storing[1]) words[place][15:8] <= stored[15:8];
        if (storing[2]) words[place][23:16] <= stored[23:16];
        if (storing[3]) words[place][31:24] <= stored[31:24];
    end

    assign read_data = words[place];
endmodule

`default_nettype wire
