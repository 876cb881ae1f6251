`default_nettype none

// Sends queued bytes as 8N1. A byte pushed into a full queue (511 bytes) is dropped.
module subnyq_uart_transmitter #(
    parameter integer BIT_TICKS = 8
) (
    input wire clock,
    input wire reset,

    input wire push,
    input wire [7:0] data,
    output wire room,  // for 256 bytes or more

    output reg line
);
    localparam TICK_BITS = $clog2(BIT_TICKS);
    localparam integer LAST_TICK = BIT_TICKS - 1;
    localparam [3:0] STOP = 8, START = 15;

    reg [TICK_BITS-1:0] tick;
    reg [3:0] place;  // START, the data bits 0 to 7, then STOP, which is also idle
    wire bit_ends = tick == LAST_TICK[TICK_BITS-1:0];
    wire [7:0] oldest;
    wire ready, half_full;

    // verilator lint_off PINCONNECTEMPTY
    subnyq_queue queue (
        .clock(clock),
        .clear(reset),
        .push(push),
        .newest(data),
        .full(),
        .half_full(half_full),
        .pop(bit_ends && place == 7),
        .oldest(oldest),
        .ready(ready)
    );
    // verilator lint_on PINCONNECTEMPTY
    assign room = !half_full;

    always @(posedge clock) begin
        tick <= bit_ends ? 0 : tick + 1'd1;
        if (bit_ends) place <= place != STOP ? place + 1'd1 : ready ? START : STOP;
        line <= place[3] ? !place[0] : oldest[place[2:0]];
        if (reset) {tick, place} <= {{TICK_BITS{1'b0}}, STOP};
    end
endmodule

`default_nettype wire
