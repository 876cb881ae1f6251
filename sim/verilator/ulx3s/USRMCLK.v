`default_nettype none

// Stands in for the ECP5's way to the flash's clock pin, which is no port of the design.
module USRMCLK (
    input wire USRMCLKI,
    input wire USRMCLKTS
);
    wire pad = USRMCLKI && !USRMCLKTS;
endmodule
