`default_nettype none
`include "subnyq_soc_registers.vh"

// Power-on reset and watchdog, on one counter. The power-on reset comes from the initial values of
// its registers.
module subnyq_supervisor #(
    parameter CLOCK_MHZ = 24
) (
    input wire clock,
    input wire released,  // from the system's `reset`; this and `restart` are synchronised
    input wire restart,
    input wire kick,
    output wire [`SUBNYQ_WATCHDOG_LOG2_TICKS-1:10] since_kick,

    output wire power_up,  // after configuration, and until `released` has lasted
    output wire reset,     // then, and after `restart` or a hang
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
        ticks <= !released || restart || hung || (kick && running) ? 0 : ticks + 1'd1;
        if (ticks[SETTLE_LOG2]) {powered, running} <= 2'b11;
        if (!released) powered <= 0;
        if (!released || restart || hung) running <= 0;

        if (hung) restarted <= 1;
        if (!powered || restart) restarted <= 0;
    end
endmodule

`default_nettype wire
