`default_nettype none

// Pairs the ADC's results with the conversions that were asked for, so that the ADC need not know
// a witness from a main sample. A result that nobody waits for is ignored. A result that is overdue
// stalls all later ones, since each would otherwise be taken for the conversion before its own.
module subnyq_conversions (
    input wire clock,
    input wire run,
    input wire pipelined,  // a constant: two conversions may be under way, and not just one

    input wire start,
    input wire witness,  // with `start`
    input wire answer,

    output wire valid,
    output wire is_witness,  // with `valid`
    output reg stalled       // until `run` falls
);
    reg one_owed, two_owed;  // at least
    reg [1:0] kinds;         // the latest start's is in bit 0
    wire full = pipelined ? two_owed : one_owed;

    assign valid = answer && one_owed;
    assign is_witness = pipelined && two_owed ? kinds[1] : kinds[0];

    always @(posedge clock) begin
        if (start) kinds <= {kinds[0], witness};
        if (start && !valid) {stalled, two_owed, one_owed} <= {full, pipelined && one_owed, !full};
        if (valid && !start) {two_owed, one_owed} <= {1'b0, two_owed};
        if (stalled) {stalled, two_owed, one_owed} <= 3'b100;
        if (!run) {stalled, two_owed, one_owed} <= 0;
    end
endmodule

`default_nettype wire
