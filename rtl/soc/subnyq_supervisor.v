`default_nettype none
`include "subnyq_soc_registers.vh"

// Power-on reset and watchdog, on one counter. It is the only logic that relies on the part's
// registers being zero after configuration.
module subnyq_supervisor #(
    parameter CLOCK_MHZ = 24
) (
    input wire clock,
    input wire clock_locked,  // both synchronised
    input wire button,
    input wire kick,
    output wire [`SUBNYQ_WATCHDOG_LOG2_TICKS-1:10] since_kick,

    output wire power_up,  // after configuration, and while the clock is not to be trusted
    output wire reset,     // then, and while the button is held, and after a hang
    output reg restarted   // the last reset came from the watchdog
);
    // The iCE40's block RAM reads as zero for a while after configuration: wait 20 us or more.
    localparam SETTLE_LOG2 = $clog2(20 * CLOCK_MHZ);

    reg [`SUBNYQ_WATCHDOG_LOG2_TICKS:0] ticks;
    reg powered, running;
    initial {ticks, powered, running} = 0;
    wire hung = ticks[`SUBNYQ_WATCHDOG_LOG2_TICKS];

    assign since_kick = ticks[`SUBNYQ_WATCHDOG_LOG2_TICKS-1:10];
    assign power_up = !powered;
    assign reset = !running;

    always @(posedge clock) begin
        ticks <= !clock_locked || button || hung || (kick && running) ? 0 : ticks + 1'd1;
        if (ticks[SETTLE_LOG2]) {powered, running} <= 2'b11;
        if (!clock_locked) powered <= 0;
        if (!clock_locked || button || hung) running <= 0;

        if (hung) restarted <= 1;
        if (!powered || button) restarted <= 0;
    end
endmodule

`default_nettype wire
