`default_nettype none

// The controller outputs. This build has none: only the fault pin works.
// verilator lint_off UNUSEDSIGNAL
// verilator lint_off UNUSEDPARAM
module outputs #(
    parameter CLOCK_MHZ = 24,
    parameter HAS_ABZ = 1,
    parameter HAS_SERIAL = 0
) (
    input wire clock,
    input wire reset,

    input wire write,         // of any register; numbers 20 to 31 are this module's
    input wire [5:0] number,
    input wire [31:0] write_data,
    output wire [31:0] read_data,  // REG_OUTPUTS

    input wire run,
    input wire wrap,  // the ADC samples at the fourth clock edge after this strobe rises
    input wire trusted,

    output wire out_a,
    output wire out_b,
    output wire out_z,
    output wire fault,
    input wire serial_clock,  // straight from the pin
    output wire serial_data
);
    assign read_data = 0;
    assign {out_a, out_b, out_z} = 0;
    assign fault = !trusted;
    assign serial_data = 1;
endmodule
// verilator lint_on UNUSEDPARAM
// verilator lint_on UNUSEDSIGNAL
