`default_nettype none

// Has the core's ports, but makes the data accesses that a test asks for through `struct puppet`.
module `PUPPET (
    input wire clk, reset, timerInterrupt, softwareInterrupt,
    input wire [31:0] externalResetVector, externalInterruptArray,
    input wire iBusWishbone_ACK, iBusWishbone_ERR, dBusWishbone_ACK, dBusWishbone_ERR,
    input wire [31:0] iBusWishbone_DAT_MISO, dBusWishbone_DAT_MISO,
    output reg iBusWishbone_CYC, iBusWishbone_STB, iBusWishbone_WE,
    output reg dBusWishbone_CYC, dBusWishbone_STB, dBusWishbone_WE,
    output reg [29:0] iBusWishbone_ADR, dBusWishbone_ADR,
    output reg [31:0] iBusWishbone_DAT_MOSI, dBusWishbone_DAT_MOSI,
    output reg [3:0] iBusWishbone_SEL, dBusWishbone_SEL,
    output reg [2:0] iBusWishbone_CTI, dBusWishbone_CTI,
    output reg [1:0] iBusWishbone_BTE, dBusWishbone_BTE
);
    wire answered = dBusWishbone_STB && dBusWishbone_ACK;

    always @(posedge clk) begin
        iBusWishbone_STB <= 0;
        dBusWishbone_SEL <= 4'hF;
        dBusWishbone_CTI <= 0;
        $c("subnyq_puppet.interrupt = ", timerInterrupt, "; subnyq_puppet.reset = ", reset, ";");
        if (reset) dBusWishbone_STB <= 0;
        else if (answered) begin
            $c("subnyq_puppet.pending = false; subnyq_puppet.data = ", dBusWishbone_DAT_MISO, ";");
            dBusWishbone_STB <= 0;
        end else begin
            dBusWishbone_STB <= $c1("subnyq_puppet.pending");
            dBusWishbone_WE <= $c1("subnyq_puppet.write");
            dBusWishbone_ADR <= $c30("(subnyq_puppet.address >> 2)");
            dBusWishbone_DAT_MOSI <= $c32("subnyq_puppet.data");
        end
    end

`systemc_header
#include "tests/rtl/puppet.h"
extern "C" { __attribute__((visibility("default"), used)) inline puppet subnyq_puppet; }
`verilog
endmodule
