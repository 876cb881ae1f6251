`default_nettype none
`include "subnyq_outputs.vh"

// The position at every tick, from the firmware's latest curve. Time is the sample timer's, so it
// does not matter when a curve is written. Each coefficient changes just as the new curve reaches
// its stage, so no result mixes two curves. A curve that is not renewed expires: the position
// stops, and `fresh` falls.
//
// `position` is the one of two ticks ago, which is what the serial port's latch needs. For each
// trim it stands still for two ticks.
module subnyq_extrapolator (
    input wire clock,
    input wire reset,

    input wire write,
    input wire [5:0] reg_address,
    input wire [31:0] write_data,

    input wire run,
    input wire wrap,

    input wire measured,  // strobe: a main sample has this phase, and `head` is about to count it
    input wire [15:0] phase,
    input wire has_signal,
    input wire [8:0] head,

    output reg on,
    output reg [47:0] position,
    output reg fresh,
    output wire refused,  // a trim of the curve in force
    output reg [2:0] flags,  // CURVE_*_BIT

    // For the position port.
    output wire probe,
    output wire drafted,
    output wire unconfirmed,  // at stage 6: no trim is taken, and the curve does not tolerate that
    output wire [35:0] travel,
    output reg [47:0] origin,
    output wire [31:0] speed  // the curve's slope, in steps a sample
);
    reg [26:0] rate;
    reg [6:0] life;
    reg coarse, trimming, tolerant;
    reg [47:0] next_origin;
    reg [31:0] next_slope;
    reg [15:0] next_bend, curve_phase;
    reg [2:0] next_flags;
    reg [8:0] curve_sample;
    reg [4:1] renewed;  // by stage
    wire renewing = write && reg_address == `SUBNYQ_REG_CURVE_SAMPLE;

    always @(posedge clock) begin
        if (write)
            case (reg_address)
                `SUBNYQ_REG_CURVE_RATE: rate <= write_data[26:0];
                `SUBNYQ_REG_CURVE_MODE: begin
                    life <= write_data[`SUBNYQ_CURVE_LIFE_LSB+:7];
                    on <= write_data[`SUBNYQ_CURVE_ON_BIT];
                    coarse <= write_data[`SUBNYQ_CURVE_COARSE_BIT];
                    trimming <= write_data[`SUBNYQ_CURVE_TRIM_BIT];
                end
                `SUBNYQ_REG_CURVE_ORIGIN_LOW: next_origin[31:0] <= write_data;
                `SUBNYQ_REG_CURVE_ORIGIN_HIGH: next_origin[47:32] <= write_data[15:0];
                `SUBNYQ_REG_CURVE_PHASE: curve_phase <= write_data[15:0];
                `SUBNYQ_REG_CURVE_SLOPE: next_slope <= write_data;
                `SUBNYQ_REG_CURVE_BEND: begin
                    next_bend <= write_data[`SUBNYQ_CURVE_BEND_LSB+:`SUBNYQ_CURVE_BEND_BITS];
                    next_flags <= write_data[2:0];
                    tolerant <= write_data[`SUBNYQ_CURVE_TOLERANT_BIT];
                end
                `SUBNYQ_REG_CURVE_SAMPLE: curve_sample <= write_data[8:0];
                default: ;
            endcase
        renewed <= {renewed[3:1], renewing};
        if (reset) on <= 0;
    end

    // Stage 0: the time, in samples. It runs while off too, to be right when switched on.
    reg [8:0] begun;  // samples
    reg [31:0] fraction;
    always @(posedge clock) begin
        fraction <= wrap ? 0 : fraction + {5'd0, rate};
        if (!run) begun <= 0;
        else if (wrap) begun <= begun + 1'd1;
    end

    // t has 12 bits after the point, and its top bit is 0 so that it can be signed or not.
    wire [8:0] age = (probe ? head : begun) + ~curve_sample;
    wire [11:0] part = probe ? 0 : fraction[31:20];
    reg [15:0] t1, t2, t3;
    reg late, expired;
    reg signed [15:0] bend, mean_slope_high;
    reg [31:0] slope, mean_slope;
    reg signed [31:0] travel_high;
    reg [3:0] travel_low;
    reg [2:0] origin_flags;
    // verilator lint_off UNUSEDSIGNAL
    // Parts of a step are dropped.
    wire signed [31:0] bent = bend * $signed(t1);
    reg [31:0] low_product;
    // verilator lint_on UNUSEDSIGNAL

    assign travel = {travel_high, travel_low};
    assign speed = coarse ? {{4{slope[31]}}, slope[31:4]} : slope;

    wire [22:0] trim;
    wire accept, refuse, hold;
    assign unconfirmed = !accept && !tolerant;
    subnyq_trimmer trimmer (
        .clock(clock),
        .on(on && trimming),
        .measured(measured),
        .phase(phase),
        .has_signal(has_signal),
        .drafting(write && reg_address == `SUBNYQ_REG_CURVE_ORIGIN_LOW),
        .renewing(renewing),
        .drafted(drafted),
        .curve_phase(curve_phase),
        .probe(probe),
        .comparable(!age[8] && !next_flags[`SUBNYQ_CURVE_HOLD_BIT]),
        .travel(travel[15:0]),
        .trim(trim),
        .accept(accept),
        .refuse(refuse),
        .refused(refused),
        .hold(hold)
    );

    always @(posedge clock) begin
        if (renewed[1]) {bend, slope} <= {next_bend, next_slope};
        if (renewed[4] || accept) origin <= next_origin + {{25{trim[22]}}, trim};
        if (renewed[4]) origin_flags <= next_flags;
        if (refuse && !tolerant) origin_flags[`SUBNYQ_CURVE_ERROR_BIT] <= 1;

        if (on) begin
            t1 <= {1'b0, coarse ? {age[6:0], part[11:4]} : {age[2:0], part}};
            if (!probe) late <= age >= {2'd0, life};

            t2 <= t1;
            mean_slope <= slope + {{9{bent[31]}}, bent[31:9]};

            // mean_slope * t in two halves, each of which fits a DSP block.
            t3 <= t2;
            mean_slope_high <= mean_slope[31:16];
            low_product <= mean_slope[15:0] * t2;

            travel_high <= mean_slope_high * $signed(t3) + $signed({16'd0, low_product[31:16]});
            travel_low <= low_product[15:12];
        end
        expired <= late || !run || !on || (expired && !renewed[4]);

        if (!hold) begin
            if (!expired) position <= origin + {{12{travel[35]}}, travel};
            flags <= origin_flags;
            fresh <= !expired;
        end
    end
endmodule

`default_nettype wire
