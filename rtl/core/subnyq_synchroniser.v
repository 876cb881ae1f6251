`default_nettype none

// Brings inputs into the clock's domain, two ticks late. Each bit stands alone.
module subnyq_synchroniser #(
    parameter WIDTH = 1
) (
    input wire clock,
    input wire [WIDTH-1:0] raw,
    output reg [WIDTH-1:0] settled
);
    reg [WIDTH-1:0] caught;
    always @(posedge clock) {settled, caught} <= {caught, raw};
endmodule

`default_nettype wire
