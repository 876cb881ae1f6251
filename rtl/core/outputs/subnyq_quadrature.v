`default_nettype none
`include "subnyq_outputs.vh"

// A/B/Z: a counter that follows the position, one count at a time, so that it can fall behind but
// never skip. It keeps three sums, and a count adds one word from the firmware's table to each:
//
//   offset     minus the position that makes the next count up
//   remainder  what `offset` lacks of an exact multiple of the ratio, as in Bresenham's line
//   index      counts from the mark, modulo a revolution; Z is high at 0
//
// The word depends on the direction and on the sign of `remainder`, or of `index` for that sum.
// That keeps both bounded with no comparator, and the constants in block RAM.
//
// `index` knows only marks that have been passed. So Z also rises, once for each pulse of the mark
// input, in the count that holds the mark's phase. Between counts the table gives the two values of
// `offset`, modulo a period, between which that is so.
module subnyq_quadrature #(
    parameter CLOCK_MHZ = 24
) (
    input wire clock,
    input wire reset,

    input wire write,
    input wire [5:0] reg_address,
    input wire [31:0] write_data,

    input wire [31:0] position,
    input wire fresh,
    input wire hold,
    input wire mark,  // synchronised

    output reg a,  // no reset touches these two, since that could be an illegal step
    output reg b,
    output reg z,
    output wire out_of_step,  // on, and A/B is not known to show the position
    output wire overspeed,
    output reg overrun
);
    localparam [4:0] UP = `SUBNYQ_ABZ_ROW_UP, DOWN = `SUBNYQ_ABZ_ROW_DOWN;
    localparam [4:0] SHIFT = `SUBNYQ_ABZ_ROW_SHIFT, GATE = `SUBNYQ_ABZ_ROW_GATE;
    localparam [4:0] OFFSET = `SUBNYQ_ABZ_SUM_OFFSET, REMAINDER = `SUBNYQ_ABZ_SUM_REMAINDER;
    localparam [4:0] INDEX = `SUBNYQ_ABZ_SUM_INDEX;
    localparam integer PATIENCE = `SUBNYQ_ABZ_PATIENCE_US * CLOCK_MHZ;
    localparam PATIENCE_BITS = $clog2(PATIENCE + 1);

    reg on;  // off from the start, so that no count comes before the first reset
    initial {a, b, on} = 0;

    reg paused, has_index, gated, mark_is_low, shift_wanted;
    reg [11:0] spacing;
    reg [28:0] window;
    reg [4:0] place;
    (* ram_style = "block", no_rw_check *) reg [31:0] words[0:31];
    wire controlled = write && reg_address == `SUBNYQ_REG_ABZ_CONTROL;

    always @(posedge clock) begin
        if (controlled) begin
            spacing <= write_data[`SUBNYQ_ABZ_SPACING_LSB+:12];
            on <= write_data[`SUBNYQ_ABZ_ON_BIT];
            paused <= write_data[`SUBNYQ_ABZ_PAUSE_BIT];
            has_index <= write_data[`SUBNYQ_ABZ_HAS_INDEX_BIT];
            gated <= write_data[`SUBNYQ_ABZ_GATED_BIT];
            mark_is_low <= write_data[`SUBNYQ_ABZ_MARK_LOW_BIT];
        end
        if (write && reg_address == `SUBNYQ_REG_ABZ_WINDOW) window <= write_data[28:0];
        if (write && reg_address == `SUBNYQ_REG_ABZ_TABLE_PLACE) place <= write_data[4:0];
        if (write && reg_address == `SUBNYQ_REG_ABZ_TABLE_WORD) words[place] <= write_data;
        if (reset) on <= 0;
    end

    reg [31:0] offset, index, word, excess;
    reg [23:0] remainder;
    reg [4:0] row;
    reg [3:0] busy;  // one bit for each tick of a count
    reg [11:0] wait_ticks;
    reg valid, following;  // of `excess`
    reg up, down;          // are wanted
    reg judged;            // those two are valid, and have seen the latest count

    // verilator lint_off UNUSEDSIGNAL
    wire [31:0] above_window = excess + {3'd0, window};
    wire [15:0] past_bound = offset[15:0] + word[15:0];
    // verilator lint_on UNUSEDSIGNAL
    wire idle = busy == 0;
    wire shift = idle && shift_wanted;
    wire count = idle && !shift_wanted && judged && (up || down) && wait_ticks == 0;
    wire at_index = index == 0;
    // Upwards, 0 goes with the negative numbers, so that `index` stays within a revolution of it.
    reg index_negative;

    wire [4:0] column = busy[0] ? OFFSET | {4'd0, remainder[23]} :
                        busy[1] ? INDEX | {4'd0, index_negative} : REMAINDER | {4'd0, remainder[23]};
    wire [4:0] address = busy[3] || idle ? GATE | {4'd0, idle} : row | column;

    reg was_idle;     // so `word` is the second bound
    reg under_bound;  // the first
    reg armed;        // this pulse has been seen to begin, and has had no Z
    wire on_mark = mark != mark_is_low;
    wire near = &excess[31:15] || ~|excess[31:15];  // or A/B may be in another period than the axis
    wire at_mark = armed && on_mark && judged && near && was_idle && under_bound && !past_bound[15];

    always @(posedge clock) begin
        was_idle <= idle;
        if (!was_idle) under_bound <= past_bound[15];
        armed <= on && gated && (!on_mark || (armed && !z));
    end

    always @(posedge clock) begin
        if (on) begin
            excess <= position + offset;
            following <= !hold;
            up <= !excess[31];
            down <= above_window[31];
            if (valid && idle && excess[31] != excess[30]) overrun <= 1;

            if (idle) row <= shift_wanted ? SHIFT : up ? UP : DOWN;
            if (shift) shift_wanted <= 0;
            busy <= {busy[2:0], shift || count};
            index_negative <= index[31] || (at_index && row == UP);
            word <= words[address];
            if (at_mark) z <= 1;
            if (busy[1]) offset <= offset + word;
            if (busy[2]) index <= index + word;
            if (busy[3]) begin
                remainder <= remainder + word[23:0];
                if (row == UP) {a, b} <= {!b, a};
                if (row == DOWN) {a, b} <= {b, !a};
                z <= row == SHIFT ? z || (at_index && has_index) : !z && at_index && has_index;
            end
        end else begin
            {offset, index, remainder, busy, z, overrun, shift_wanted} <= 0;
        end
        valid <= fresh && on && !paused && !shift_wanted;
        judged <= valid && following && !overrun;
        if (controlled && write_data[`SUBNYQ_ABZ_SHIFT_BIT]) shift_wanted <= 1;

        if (count) wait_ticks <= spacing;
        else if (wait_ticks != 0) wait_ticks <= wait_ticks - 1'd1;
        if (reset) wait_ticks <= 0;
    end

    // After standing still A/B is out of step until it has caught up. Otherwise it may lag for a while.
    reg [PATIENCE_BITS-1:0] behind_ticks;
    reg has_stood_still;
    // Counting up, `behind_ticks` first has all the set bits of PATIENCE when it equals that.
    wire behind_too_long =
        (behind_ticks & PATIENCE[PATIENCE_BITS-1:0]) == PATIENCE[PATIENCE_BITS-1:0];
    wire caught_up = idle && judged && !up && !down;

    always @(posedge clock) begin
        if (caught_up || !on || !fresh || hold) behind_ticks <= 0;
        else if (!behind_too_long) behind_ticks <= behind_ticks + 1'd1;
        has_stood_still <= !on || !fresh || hold || (has_stood_still && !caught_up);
    end

    assign overspeed = behind_too_long || overrun;
    assign out_of_step = on && (has_stood_still || overspeed);
endmodule

`default_nettype wire
