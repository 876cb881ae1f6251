`default_nettype none
`include "subnyq_registers.vh"

// Maps the CORDIC's phase through a table of straight segments, which removes the encoder's
// harmonics: see REG_TABLE_PLACE. `corrected` follows `phase` by two ticks.
//
// A segment holds the corrected phase itself, not its error, so the multiply-adder is the only adder.
module subnyq_phase_table (
    input wire clock,

    input wire write,
    input wire [5:0] reg_address,
    input wire [`SUBNYQ_TABLE_RISE_LSB+`SUBNYQ_TABLE_RISE_BITS-1:0] write_data,

    input wire [15:0] phase,
    output wire [15:0] corrected
);
    localparam SEGMENT_BITS = $clog2(`SUBNYQ_TABLE_SEGMENTS);
    localparam WITHIN_BITS = 16 - SEGMENT_BITS;

    // The table that is written is never the one that is read.
    (* no_rw_check *) reg [`SUBNYQ_TABLE_RISE_BITS+15:0] segments[0:2*`SUBNYQ_TABLE_SEGMENTS-1];
    reg [SEGMENT_BITS:0] place;
    reg [`SUBNYQ_TABLE_RISE_BITS-1:0] rise;
    reg [15:0] start;
    reg [WITHIN_BITS-1:0] along;

    always @(posedge clock) begin
        if (write && reg_address == `SUBNYQ_REG_TABLE_PLACE) place <= write_data[SEGMENT_BITS:0];
        if (write && reg_address == `SUBNYQ_REG_TABLE_SEGMENT) segments[place] <= write_data;
        {rise, start} <= segments[{!place[SEGMENT_BITS], phase[15:WITHIN_BITS]}];
        along <= phase[WITHIN_BITS-1:0];
    end

    // verilator lint_off UNUSEDSIGNAL
    wire [31:0] sum;  // whole periods and parts of a step are dropped
    // verilator lint_on UNUSEDSIGNAL
    subnyq_multiply_add interpolate (
        .clock(clock),
        .a({{16 - `SUBNYQ_TABLE_RISE_BITS{1'b0}}, rise}),
        .b({{SEGMENT_BITS{1'b0}}, along}),
        .c({{SEGMENT_BITS{1'b0}}, start, 1'b1, {WITHIN_BITS - 1{1'b0}}}),
        .sum(sum)
    );
    assign corrected = sum[WITHIN_BITS+:16];
endmodule

`default_nettype wire
