`default_nettype none

// A first-in, first-out queue of 2^DEPTH_LOG2 - 1 words. A push when `full` is dropped, and a pop
// when not `ready` does nothing. A word shows at `oldest` two ticks after its push, and `ready` is
// low for a tick after each pop.
module subnyq_queue #(
    parameter WIDTH = 8,
    parameter DEPTH_LOG2 = 9
) (
    input wire clock,
    input wire clear,

    input wire push,
    input wire [WIDTH-1:0] newest,
    output wire full,
    output wire half_full,

    input wire pop,
    output reg [WIDTH-1:0] oldest,
    output reg ready
);
    (* ram_style = "block", no_rw_check *) reg [WIDTH-1:0] words[0:(1<<DEPTH_LOG2)-1];
    reg [DEPTH_LOG2-1:0] head, tail, level;
    wire grows = push && !full;
    wire shrinks = pop && ready;

    assign full = &level;
    assign half_full = level[DEPTH_LOG2-1];

    always @(posedge clock) begin
        // The word at `head` is always free, so a dropped push may be written too.
        if (push) words[head] <= newest;
        oldest <= words[tail];
        if (grows) head <= head + 1'd1;
        if (shrinks) tail <= tail + 1'd1;
        if (grows != shrinks) level <= level + {{DEPTH_LOG2 - 1{shrinks}}, 1'b1};
        ready <= level != 0 && !shrinks;
        if (clear) {head, tail, level, ready} <= 0;
    end
endmodule

`default_nettype wire
