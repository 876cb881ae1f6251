`default_nettype none

// An encoder, and an ideal 16-bit ADC with a little noise. From `go` the axis makes one smooth move
// of MOVE_MS, with TOP_SPEED in its middle.
module subnyq_encoder_model #(
    parameter CLOCK_MHZ = 48,
    parameter real TOP_SPEED = 450e3,  // periods a second
    parameter real MOVE_MS = 40
) (
    input wire clock,
    input wire go,  // a level
    output wire arrived,

    input wire convert,  // the outputs below are those of the edge that takes this
    output reg [15:0] sin,
    output reg [15:0] cos,
    output reg signed [47:0] steps  // the truth, from the start
);
    localparam real TURN = 6.283185307179586, FIRST_PHASE = 0.3, AMPLITUDE = 24000;
    localparam real MOVE_S = MOVE_MS * 1e-3;
    localparam integer MOVE_TICKS = $rtoi(MOVE_MS * 1e3 * CLOCK_MHZ);
    localparam integer NOISE = 24;  // at most

    function real periods_at(input real part);
        periods_at = TOP_SPEED * MOVE_S / 2 * (part - $sin(TURN * part) / TURN);
    endfunction

    function [15:0] code_of(input real level);
        code_of = 16'($rtoi(AMPLITUDE * level) + $random % NOISE);
    endfunction

    integer ticks;
    initial ticks = 0;
    assign arrived = ticks == MOVE_TICKS;

    always @(posedge clock) begin
        if (go && !arrived) ticks <= ticks + 1;
        if (convert) begin
            automatic real periods = periods_at(1.0 * ticks / MOVE_TICKS);
            sin <= code_of($sin(TURN * (periods + FIRST_PHASE)));
            cos <= code_of($cos(TURN * (periods + FIRST_PHASE)));
            steps <= 48'(longint'(periods * 65536));
        end
    end
endmodule

`default_nettype wire
