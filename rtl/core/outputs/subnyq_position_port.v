`default_nettype none
`include "subnyq_outputs.vh"

// Gives each main sample's position once, as soon as its phase is known.
//
// The trimmer's probe evaluates the curve at that sample's time, and the trim then moves the curve
// onto its phase. So the trimmed origin plus the probe's travel is the position as measured, with no
// error from prediction. Where no trim is taken, the position is the curve's alone, and is unsure at
// once, long before the firmware has seen that sample. Stages are numbered as in the extrapolator.
module subnyq_position_port (
    input wire clock,
    input wire reset,

    input wire write,
    input wire [5:0] reg_address,
    input wire [15:0] write_data,

    input wire measured,  // strobe
    input wire probe,     // stage 1
    input wire drafted,   // probes are void until the next curve, which brings one of its own
    input wire unconfirmed,    // stage 6
    input wire [35:0] travel,  // stage 5; signed
    input wire [47:0] origin,  // trimmed from stage 7
    input wire [31:0] speed,
    input wire fresh,  // these two have seen the trim from stage 8
    input wire error,

    output reg valid,
    output reg [47:0] position,
    output reg [31:0] velocity,
    output wire [15:0] status
);
    reg owed;  // the latest sample still needs a probe
    reg [8:2] stage;
    reg [8:7] coasted;
    reg [35:0] probed_travel;
    reg [15:0] flags;
    reg doubted;  // `position` is not a measured one, or there has been an error since

    wire lost = flags[`SUBNYQ_PORT_LOST_BIT];
    wire unsure = flags[`SUBNYQ_PORT_UNSURE_BIT] || (doubted && !lost);
    assign status = {flags[15:1], unsure};

    always @(posedge clock) begin
        if (write && reg_address == `SUBNYQ_REG_PORT_FLAGS) flags <= write_data;

        owed <= measured || (owed && !probe) || (drafted && stage[6:2] != 0);
        stage <= {stage[7], drafted ? 6'd0 : {stage[6:2], probe && owed}};
        coasted <= {coasted[7], unconfirmed};
        if (stage[5]) probed_travel <= travel;

        valid <= stage[8];
        if (stage[8] && fresh) begin
            position <= origin + {{12{probed_travel[35]}}, probed_travel};
            velocity <= speed;
        end
        doubted <= reset || error || (stage[8] ? coasted[8] : doubted);
        if (reset) {owed, stage, valid, flags, position, velocity} <= 0;
    end
endmodule

`default_nettype wire
