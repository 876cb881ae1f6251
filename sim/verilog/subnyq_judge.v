`default_nettype none

// Ends the simulation with an error at a position that is wrong or not trusted. At `done` it prints
// its figures, and wants LEAST_POSITIONS or more.
module subnyq_judge #(
    parameter NAME = "axis",
    parameter integer LEAST_POSITIONS = 100,
    parameter signed [47:0] TOLERANCE = 48  // steps; the noise here and at the origin gives up to 30
) (
    input wire clock,
    input wire check,
    input wire trusted,
    input wire signed [47:0] position,
    input wire signed [47:0] truth,
    input wire done
);
    wire signed [47:0] miss = position > truth ? position - truth : truth - position;
    reg signed [47:0] worst;
    integer positions;
    initial {worst, positions} = 0;

    always @(posedge clock) begin
        if (check) begin
            if (trusted !== 1) $fatal(1, "%s: position %0d is not trusted", NAME, positions);
            if ((miss <= TOLERANCE) !== 1)
                $fatal(1, "%s: at %0d steps, but truly at %0d", NAME, position, truth);
            if (miss > worst) worst <= miss;
            positions <= positions + 1;
        end
        if (done) begin
            if (positions < LEAST_POSITIONS) $fatal(1, "%s: only %0d positions", NAME, positions);
            $display("%s: %0d positions over %0.1f periods, at most %0d/65536 period wrong", NAME,
                     positions, truth / 65536.0, worst);
        end
    end
endmodule

`default_nettype wire
