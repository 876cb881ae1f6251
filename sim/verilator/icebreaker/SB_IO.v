`default_nettype none

// Stands in for the iCE40's I/O cell, as a registered input or a registered output.
// verilator lint_off UNUSED
// verilator lint_off UNDRIVEN
// Each instance uses one direction, and the simulation drives every input, pulled up or not.
module SB_IO #(
    parameter [5:0] PIN_TYPE = 0,
    parameter PULLUP = 0
) (
    inout wire PACKAGE_PIN,
    input wire CLOCK_ENABLE,  // left open, which synthesis ties high
    input wire INPUT_CLK,
    output reg D_IN_0,
    input wire OUTPUT_CLK,
    input wire D_OUT_0
);
    generate
        if (PIN_TYPE == 6'b010101) begin : registered_output
            reg level;
            always @(posedge OUTPUT_CLK) level <= D_OUT_0;
            assign PACKAGE_PIN = level;
        end else if (PIN_TYPE == 6'b000000) begin : registered_input
            always @(posedge INPUT_CLK) D_IN_0 <= PACKAGE_PIN;
        end
    endgenerate
endmodule
// verilator lint_on UNDRIVEN
// verilator lint_on UNUSED
