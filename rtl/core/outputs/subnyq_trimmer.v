`default_nettype none

// Holds the curve to each sample as it comes, long before the firmware has tracked that sample.
//
// A probe takes one slot of the extrapolator's pipeline, to evaluate the curve at the latest
// sample. What the measured phase differs from that is the trim. It starts at 0 with each curve, and
// may move two eighths of a period a sample; a longer step is refused, with all later ones of that
// curve. Stages are numbered as in the extrapolator.
module subnyq_trimmer (
    input wire clock,
    input wire on,

    input wire measured,  // strobe: a main sample has this phase
    input wire [15:0] phase,
    input wire has_signal,

    input wire drafting,  // strobe: the first write of the next curve
    input wire renewing,  // strobe: its last
    output reg drafted,   // between the two
    input wire [15:0] curve_phase,

    output reg probe,          // stage 1 is to take the latest sample's time
    input wire comparable,     // and the curve reaches that time
    input wire [15:0] travel,  // stage 5, from the curve's sample

    output wire [22:0] trim,  // signed; with `accept`, and 0 from `renewing` until the first
    output wire accept,
    output wire refuse,
    output reg refused,  // since `renewing`
    output wire hold  // stage 5 has the probe, or an origin that is not trimmed yet
);
    reg [15:0] latest, moved, miss;
    reg [9:0] eighths;  // of the trim in force
    reg usable, wanted;
    reg [6:2] taken;  // by a probe
    reg [6:2] live;   // whose result counts

    wire free = !probe && taken == 0 && !drafting && !drafted;
    wire [2:0] step = miss[15:13] - eighths[2:0];
    wire too_far = step >= 3 && step <= 5;
    wire verdict = live[6] && !drafted && !refused;
    assign trim = {eighths + {{7{step[2]}}, step}, miss[12:0]};
    assign accept = verdict && !too_far;
    assign refuse = verdict && too_far;
    assign hold = taken[6:5] != 0;

    always @(posedge clock) begin
        if (measured) {latest, usable} <= {phase, has_signal};
        wanted <= measured ? !renewing && !free : wanted && !probe;
        drafted <= drafting || (drafted && !renewing);
        probe <= on && (renewing || ((measured || wanted) && free));

        if (probe) moved <= latest - curve_phase;
        taken <= {taken[5:2], probe};
        live <= drafted ? 0 : {live[5:2], probe && usable && comparable};
        miss <= live[5] && !drafted ? moved - travel : 0;
        if (accept) eighths <= trim[22:13];
        if (refuse) refused <= 1;
        if (renewing) {eighths, refused} <= 0;
    end
endmodule

`default_nettype wire
