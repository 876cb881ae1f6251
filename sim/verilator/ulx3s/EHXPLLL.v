`default_nettype none

// Stands in for the ECP5's PLL. The simulation gives the output clock itself, so this passes it on,
// and locks only if its dividers would make that clock from 25 MHz.
module EHXPLLL #(
    parameter FEEDBK_PATH = "",
    parameter CLKI_DIV = 1,
    parameter CLKFB_DIV = 1,
    parameter CLKOP_ENABLE = "",
    parameter CLKOP_DIV = 1,
    parameter CLKOP_CPHASE = 0
) (
    input wire CLKI,
    // verilator lint_off UNUSEDSIGNAL
    input wire CLKFB,  // there is no loop to close
    // verilator lint_on UNUSEDSIGNAL
    input wire RST,
    input wire STDBY,
    output wire CLKOP,
    output wire LOCK
);
    localparam VCO_MHZ = `CLOCK_MHZ * CLKOP_DIV;
    localparam RIGHT = FEEDBK_PATH == "CLKOP" && CLKOP_ENABLE == "ENABLED" && VCO_MHZ >= 400
        && VCO_MHZ <= 800 && CLKOP_CPHASE < CLKOP_DIV && 25 * CLKFB_DIV == `CLOCK_MHZ * CLKI_DIV;

    assign CLKOP = CLKI;
    assign LOCK = RIGHT && !RST && !STDBY;
endmodule
