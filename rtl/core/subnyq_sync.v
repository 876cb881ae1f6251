`default_nettype none

// Keeps sample 0 waiting for a rising edge of `sync`, and then checks that every later edge meets a
// main sample. It never moves the samples to an edge, since an uneven step could cost the count.
module subnyq_sync #(
    parameter HAS_SYNC = 1
) (
    input wire clock,
    input wire run,
    input wire sync,  // in the clock's domain
    input wire wrap,

    output wire awaiting,
    output wire out_of_sync  // until `run` falls
);
    reg sync_before, started, missed;
    wire rise = sync && !sync_before;

    assign awaiting = HAS_SYNC != 0 && !started && !rise;
    assign out_of_sync = HAS_SYNC != 0 && missed;

    always @(posedge clock) begin
        sync_before <= sync;
        if (wrap) started <= 1;
        if (started && rise && !wrap) missed <= 1;
        if (!run) {started, missed} <= 0;
    end
endmodule

`default_nettype wire
