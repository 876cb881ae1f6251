`default_nettype none

// Queues the 8N1 bytes that arrive. Drops a byte with no stop bit, or that finds 511 waiting: the
// protocol's CRC notices either.
module subnyq_uart_receiver #(
    parameter integer BIT_TICKS = 8
) (
    input wire clock,
    input wire reset,

    input wire line,  // synchronised

    input wire pop,
    output wire [7:0] data,
    output wire ready
);
    localparam TICK_BITS = $clog2(BIT_TICKS);
    localparam integer LAST_TICK = BIT_TICKS - 1;
    // The start edge is seen a tick and a half late, on average.
    localparam integer MIDDLE_TICK = (BIT_TICKS - 3) / 2;

    reg busy, line_was_high;
    reg [TICK_BITS-1:0] tick;
    // Starts as all ones, so the start bit's reaching bit 0 says that the byte is in.
    reg [8:0] bits;
    wire middle = busy && tick == MIDDLE_TICK[TICK_BITS-1:0];
    wire complete = !bits[0];
    wire false_start = &bits && line;

    always @(posedge clock) begin
        tick <= !busy || tick == LAST_TICK[TICK_BITS-1:0] ? 0 : tick + 1'd1;
        if (!busy) bits <= ~9'd0;
        else if (middle) bits <= {line, bits[8:1]};

        line_was_high <= line;
        if (reset) busy <= 0;
        else if (!busy) busy <= line_was_high && !line;
        else if (middle && (complete || false_start)) busy <= 0;
    end

    // verilator lint_off PINCONNECTEMPTY
    subnyq_queue queue (
        .clock(clock),
        .clear(reset),
        .push(middle && complete && line),
        .newest(bits[8:1]),
        .full(),
        .half_full(),
        .pop(pop),
        .oldest(data),
        .ready(ready)
    );
    // verilator lint_on PINCONNECTEMPTY
endmodule

`default_nettype wire
