`default_nettype none
`include "subnyq_registers.vh"

// Says when to convert. Main samples fall on an even grid that only `run` can disturb: the schedule
// cannot be written while running, and a witness is left out rather than crowd a main sample. No two
// conversions are closer than `frame_ticks`, not even across a stop.
module subnyq_sample_timer (
    input wire clock,
    input wire run,
    input wire hold,               // keeps sample 0 waiting; low from then on
    input wire [7:0] frame_ticks,  // a constant, 4 or more

    input wire write,
    input wire [5:0] reg_address,
    input wire [19:0] write_data,

    output reg main,     // strobe, when `tick` is 1
    output reg witness,  // strobe
    output reg quiet,    // a frame that starts with the next tick would disturb no conversion

    output reg [19:0] tick,  // since the latest main sample
    output wire wrap         // `tick` is 0 next
);
    localparam [5:0] SLOTS = `SUBNYQ_REG_WITNESS_TICKS;

    reg [19:0] last_tick;
    reg [7:0] witness_every;
    (* ram_style = "block", no_rw_check *) reg [19:0] slots[0:7];

    always @(posedge clock)
        if (write && !run) begin
            if (reg_address == `SUBNYQ_REG_LAST_TICK) last_tick <= write_data;
            if (reg_address == `SUBNYQ_REG_WITNESS_EVERY) witness_every <= write_data[7:0];
            if (reg_address[5:3] == SLOTS[5:3]) slots[reg_address[2:0]] <= write_data;
        end

    wire [7:0] last_frame_tick = frame_ticks - 8'd1;
    reg [19:0] remaining;  // ticks of this period after the present one
    reg clear_behind;      // tick >= last_frame_tick
    reg wrapped;
    wire clear_ahead = remaining[19:8] != 0 || remaining[7:0] >= last_frame_tick;
    assign wrap = remaining == 0 && clear_behind && !hold;

    always @(posedge clock) begin
        if (!run) remaining <= 0;
        else if (wrap) remaining <= last_tick;
        else if (remaining != 0) remaining <= remaining - 1'd1;

        if (!run || wrap) begin
            tick <= 0;
            clear_behind <= 0;
        end else begin
            tick <= tick + 1'd1;
            if (tick[7:0] == last_frame_tick - 8'd1) clear_behind <= 1;
        end

        wrapped <= run && wrap;
        main <= run && wrapped;
    end

    reg [7:0] samples_to_witness;
    reg [2:0] slot;
    reg [19:0] witness_tick;
    reg planned;  // this period has a witness, still to come
    reg allowed;  // tick >= frame_ticks
    wire witness_turn = samples_to_witness[7:1] == 0;
    wire witness_due = planned && allowed && clear_ahead && tick == witness_tick;

    always @(posedge clock) begin
        witness_tick <= slots[slot];
        allowed <= clear_behind && !wrap;
        witness <= run && witness_due;
        if (!run) begin
            samples_to_witness <= 0;
            slot <= 0;
            planned <= 0;
        end else if (wrap) begin
            samples_to_witness <= witness_turn ? witness_every : samples_to_witness - 1'd1;
            planned <= witness_turn && witness_every != 0;
        end else if (witness) begin
            slot <= slot + 1'd1;
            planned <= 0;
        end
    end

    wire [19:0] to_witness = witness_tick - tick;
    wire witness_near = planned && to_witness[19:8] == 0 && to_witness[7:0] < frame_ticks;
    always @(posedge clock) quiet <= run && clear_ahead && !witness_near && !wrapped && !witness;
endmodule

`default_nettype wire
