`default_nettype none

// sum = a * b + c, a tick later. On the iCE40 this is one DSP block and no cells.
module subnyq_multiply_add (
    input wire clock,
    input wire signed [15:0] a,
    input wire signed [15:0] b,
    input wire signed [31:0] c,
    output reg signed [31:0] sum
);
    always @(posedge clock) sum <= a * b + c;
endmodule

`default_nettype wire
