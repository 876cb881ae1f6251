`default_nettype none

// Stands in for the ECP5's input register.
module IFS1P3BX (
    input wire SCLK, SP, PD, D,
    output reg Q
);
    always @(posedge SCLK) Q <= PD || (SP ? D : Q);
endmodule
