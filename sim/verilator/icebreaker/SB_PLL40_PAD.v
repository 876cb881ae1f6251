`default_nettype none

// Stands in for the iCE40's PLL. The simulation gives the output clock itself, so this passes it
// on, and locks only if its dividers would make that clock from 12 MHz.
module SB_PLL40_PAD #(
    parameter FEEDBACK_PATH = "",
    parameter [3:0] DIVR = 0,
    parameter [6:0] DIVF = 0,
    parameter [2:0] DIVQ = 0,
    parameter [2:0] FILTER_RANGE = 0
) (
    input wire PACKAGEPIN,
    input wire RESETB,
    input wire BYPASS,
    output wire PLLOUTGLOBAL,
    output wire LOCK
);
    localparam integer VCO_MHZ = 12 * ({25'd0, DIVF} + 1) / ({28'd0, DIVR} + 1);
    localparam RIGHT = FEEDBACK_PATH == "SIMPLE" && FILTER_RANGE == 1 && VCO_MHZ >= 533
        && VCO_MHZ <= 1066 && VCO_MHZ == `CLOCK_MHZ << DIVQ;

    assign PLLOUTGLOBAL = PACKAGEPIN;
    assign LOCK = RIGHT && RESETB && !BYPASS;
endmodule
