`default_nettype none
`include "subnyq_registers.vh"

// Stamps each change of the mark and trigger inputs with the sample timer's time, and queues it.
// Changes before main sample 0 are not kept.
module subnyq_events (
    input wire clock,
    input wire run,

    input wire [19:0] tick,
    input wire wrap,
    input wire mark,  // both synchronised
    input wire trigger,

    input wire pop,
    output wire [31:0] oldest,
    output wire ready,
    input wire acknowledge,  // clears `overflow` if the queue is empty
    output reg overflow
);
    reg [9:0] sample;
    reg started;
    reg [1:0] levels;
    wire changed = started && levels != {trigger, mark};
    wire full;

    always @(posedge clock) begin
        levels <= {trigger, mark};
        if (wrap) begin
            started <= 1;
            if (started) sample <= sample + 1'd1;
        end
        if (acknowledge && !ready) overflow <= 0;
        if (changed && full) overflow <= 1;
        if (!run) {sample, started, overflow} <= 0;
    end

    // verilator lint_off PINCONNECTEMPTY
    subnyq_queue #(
        .WIDTH(32),
        .DEPTH_LOG2(5)
    ) queue (
        .clock(clock),
        .clear(!run),
        .push(changed),
        .newest({trigger, mark, sample, tick}),
        .full(full),
        .half_full(),
        .pop(pop),
        .oldest(oldest),
        .ready(ready)
    );
    // verilator lint_on PINCONNECTEMPTY
endmodule

`default_nettype wire
