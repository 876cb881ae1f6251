`default_nettype none

// The angle and length of (x, y), one rotation a tick. sw/lib/signal/phase.c follows it bit for bit.
//
// y is doubled after each rotation instead of x being halved, so y loses no bits and needs no
// shifter. The step of x then shrinks fourfold each time, and is left out after seven rotations.
// x keeps its sign, which saves folding the left half plane over.
//
// The inputs enter through the adders, which saves a multiplexer on each register: after `clear`,
// x is the sum of the terms given with `add_x`. `add_y` must come last, and starts the rotations.
module subnyq_cordic (
    input wire clock,

    input wire clear,
    input wire add_x,
    input wire signed [15:0] x_term,
    input wire add_y,
    input wire signed [19:0] y_term,  // two bits finer than x_term

    output wire [15:0] phase,     // from 17 ticks after the one that follows `add_y`, for one tick
    output wire [15:0] magnitude  // times 1.6467 / 4; from 7 ticks after that one, until `clear`
);
    reg signed [20:0] x;
    reg signed [21:0] y;
    reg [19:0] angle;
    reg [4:0] rotation;
    reg rotating;
    reg [6:0] stretching;  // bit i is set during rotation i

    // atan(2^-i), in 2^-20 of a period.
    function [19:0] arctangent(input [4:0] i);
        case (i)
            0: arctangent = 131072;
            1: arctangent = 77376;
            2: arctangent = 40884;
            3: arctangent = 20753;
            4: arctangent = 10417;
            5: arctangent = 5213;
            6: arctangent = 2607;
            7: arctangent = 1304;
            8: arctangent = 652;
            9: arctangent = 326;
            10: arctangent = 163;
            11: arctangent = 81;
            12: arctangent = 41;
            13: arctangent = 20;
            14: arctangent = 10;
            15: arctangent = 5;
            default: arctangent = 3;
        endcase
    endfunction

    // verilator lint_off BLKSEQ
    // These are wires, but worked out only while they matter, which speeds simulation up.
    always @(posedge clock)
        if (clear) begin
            x <= 0;
            angle <= 8;  // half a step, for rounding
            rotation <= 0;
            rotating <= 0;
            stretching <= 0;
        end else begin : turn
            reg back, x_back;
            reg signed [20:0] x_step;
            reg [20:0] y_step;

            back = x[20] != y[21];
            x_back = rotating && back;
            x_step = {21{add_x}} & {{3{x_term[15]}}, x_term, 2'd0}
                   | {21{stretching[0]}} & y[20:0]
                   | {21{stretching[1]}} & {y[21], y[21:2]}
                   | {21{stretching[2]}} & {{3{y[21]}}, y[21:4]}
                   | {21{stretching[3]}} & {{5{y[21]}}, y[21:6]}
                   | {21{stretching[4]}} & {{7{y[21]}}, y[21:8]}
                   | {21{stretching[5]}} & {{9{y[21]}}, y[21:10]}
                   | {21{stretching[6]}} & {{11{y[21]}}, y[21:12]};
            x <= x + (x_step ^ {21{x_back}}) + {20'd0, x_back};

            y_step = x ^ {21{!back}};
            if (rotating) begin
                y <= {y[20:0] + y_step + {20'd0, !back}, 1'b0};
                angle <= angle + (arctangent(rotation) ^ {20{back}}) + {19'd0, back};
                rotation <= rotation + 1'd1;
            end else y <= {{2{y_term[19]}}, y_term};

            if (add_y) rotating <= 1;
            stretching <= {stretching[5:0], add_y};
        end
    // verilator lint_on BLKSEQ

    assign phase = {angle[19] ^ x[20], angle[18:4]};
    assign magnitude = x[19:4] ^ {16{x[20]}};
endmodule

`default_nettype wire
