`default_nettype none

// Stands in for the ECP5's PLL. The simulation gives the output clock itself, so this passes it on,
// and locks only if its dividers would make that clock from 25 MHz.
module EHXPLLL #(
    parameter FEEDBK_PATH = "",
    parameter CLKI_DIV = 1,
    parameter CLKFB_DIV = 1,
    parameter CLKOP_ENABLE = "",
    parameter CLKOP_DIV = 1,
    parameter CLKOP_CPHASE = 0,
    parameter CLKOS_ENABLE = "",
    parameter CLKOS_DIV = 1,
    parameter CLKOS_CPHASE = 0
) (
    input wire CLKI,
    // verilator lint_off UNUSEDSIGNAL
    input wire CLKFB,  // there is no loop to close
    // verilator lint_on UNUSEDSIGNAL
    input wire RST,
    input wire STDBY,
    output wire CLKOP,
    output wire CLKOS,
    output wire LOCK
);
    localparam VCO_MHZ = 25 * CLKFB_DIV * CLKOP_DIV / CLKI_DIV;
    localparam RIGHT = FEEDBK_PATH == "CLKOP" && VCO_MHZ >= 400 && VCO_MHZ <= 800
        && CLKOP_ENABLE == "ENABLED" && CLKOP_CPHASE < CLKOP_DIV
        && CLKOS_ENABLE == "ENABLED" && CLKOS_CPHASE < CLKOS_DIV
        && VCO_MHZ == `CLOCK_MHZ * CLKOS_DIV;

    assign CLKOP = 0;
    assign CLKOS = CLKI;
    assign LOCK = RIGHT && !RST && !STDBY;
endmodule
