`default_nettype none
`include "subnyq_registers.vh"

// The ring of samples at FIFO_WORD, with its counts. Software reads entries in place.
//
// Each field is written when it turns up, straight into the entry at `head`, so nothing is held in
// registers. A field that finds the ring full is dropped, and that sets `overflow`.
module subnyq_sample_fifo #(
    parameter DEPTH_LOG2 = $clog2(`SUBNYQ_FIFO_DEPTH)
) (
    input wire clock,
    input wire run,

    input wire write,
    input wire [5:0] reg_address,
    // verilator lint_off UNUSEDSIGNAL
    input wire [31:0] write_data,  // registers have gaps
    // verilator lint_on UNUSEDSIGNAL

    // A conversion: its codes, and later its result.
    input wire valid,
    input wire is_witness,
    input wire [15:0] sin,
    input wire [15:0] cos,
    input wire done,
    input wire [15:0] phase,
    input wire [15:0] magnitude,
    input wire faint,
    input wire loud,
    input wire clipped,

    input wire [DEPTH_LOG2+1:0] read_address,  // in words
    output wire [31:0] read_data,              // a tick later

    output wire main_comes,  // strobe: `head` is about to rise
    output reg [15:0] head,
    output reg overflow,
    output wire irq
);
    localparam DEPTH = 1 << DEPTH_LOG2;

    // With the overflow clear, head - tail is DEPTH at most, so the counts' low bits tell it.
    reg [DEPTH_LOG2:0] tail;
    reg [6:0] threshold;
    wire [DEPTH_LOG2:0] level = head[DEPTH_LOG2:0] - tail;
    wire full = level[DEPTH_LOG2];
    // verilator lint_off WIDTH
    assign irq = overflow || level > threshold;  // the wider side depends on DEPTH_LOG2
    // verilator lint_on WIDTH

    reg measuring_witness;
    reg witnessed, witness_bad;
    reg spoilt;  // the entry at `head` lacks a field, even if `overflow` has been cleared since
    reg [2:0] slot;
    wire codes_come = valid && !is_witness;
    assign main_comes = done && !measuring_witness;
    wire witness_comes = done && measuring_witness;

    always @(posedge clock) begin
        if (valid) measuring_witness <= is_witness;
        if (write && reg_address == `SUBNYQ_REG_FIFO_THRESHOLD) threshold <= write_data[6:0];
        if (write && reg_address == `SUBNYQ_REG_FIFO_TAIL) begin
            tail <= write_data[DEPTH_LOG2:0];
            if (write_data[`SUBNYQ_FIFO_OVERFLOW_BIT]) overflow <= 0;
        end
        if (full && (codes_come || done)) {overflow, spoilt} <= 2'b11;
        if (main_comes && spoilt) overflow <= 1;

        if (witness_comes) {witnessed, witness_bad} <= {1'b1, faint || loud};
        if (main_comes) begin
            head <= head + 1'd1;
            slot <= slot + {2'd0, witnessed};
            {witnessed, witness_bad, spoilt} <= 0;
        end
        if (!run) {head, tail, overflow, slot, witnessed, witness_bad, spoilt} <= 0;
    end

    // Words 0 and 2 are written at different times, so they share a memory. Word 3 repeats word 2.
    (* no_rw_check *) reg [31:0] even_words[0:2*DEPTH-1];
    (* no_rw_check *) reg [31:0] odd_words[0:DEPTH-1];
    wire [DEPTH_LOG2-1:0] entry = head[DEPTH_LOG2-1:0];
    wire [31:0] result = {
        5'd0, witnessed ? slot : 3'd0, 3'd0, witness_bad, witnessed, clipped, loud, faint, phase
    };

    // Without SAMPLE_WITNESS_BIT, the witness's half of word 1 is left over from earlier.
    always @(posedge clock)
        if (!full) begin
            if (codes_come || main_comes) even_words[{entry, !done}] <= done ? result : {cos, sin};
            if (witness_comes) odd_words[entry][15:0] <= phase;
            if (main_comes) odd_words[entry][31:16] <= magnitude;
        end

    reg [31:0] even_word, odd_word;
    reg reading_odd;
    always @(posedge clock) begin
        even_word <= even_words[read_address[DEPTH_LOG2+1:1]];
        odd_word <= odd_words[read_address[DEPTH_LOG2+1:2]];
        reading_odd <= read_address[1:0] == 1;
    end
    assign read_data = reading_odd ? odd_word : even_word;
endmodule

`default_nettype wire
