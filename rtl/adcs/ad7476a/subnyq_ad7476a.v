`default_nettype none

// Two AD7476A on one CS and SCLK, as on the Pmod AD1. docs/integration.md has the handshake.
//
// SCLK idles high, and each bit is taken by the edge that drives it low, which leaves the ADC a
// whole SCLK period. Start-up discards one frame, since the part may be powered down, and then
// wants the leading zeros of the next: the data pins are pulled up, so a missing ADC fails.
module subnyq_ad7476a #(
    parameter integer CLOCK_MHZ = 24,
    parameter integer FULL_RATE = 1  // 1 MS/s where the clock allows it; 0 suits longer wires
) (
    input wire clock,
    input wire reset,

    output wire [7:0] frame_ticks,
    output wire [7:0] bits,
    output wire pipelined,
    output reg ready,
    output reg fault,

    input wire convert,
    // verilator lint_off UNUSEDSIGNAL
    input wire run,  // a frame carries its own conversion, so none is held over or added
    input wire quiet,
    // verilator lint_on UNUSEDSIGNAL

    output reg valid,
    output wire [15:0] sin,
    output wire [15:0] cos,

    output wire cs_n,
    output wire sclk,
    output wire sdi,
    input wire [1:0] data
);
    // A step is half an SCLK period. The bits take 32, and the rest are the ADC's quiet time.
    //
    // At 13 MHz or less, 36 ns of each SCLK period are left for the pads and wires. 1 MS/s takes
    // 35 steps at 17.5 MHz, which leaves 17 ns: see docs/gateware.md.
    localparam IS_FAST = FULL_RATE != 0 && CLOCK_MHZ % 35 == 0;
    localparam integer STEP_TICKS = IS_FAST ? CLOCK_MHZ / 35 : (CLOCK_MHZ + 25) / 26;
    localparam integer STEPS = IS_FAST ? 35 : 34;
    localparam integer FRAME_TICKS = STEPS * STEP_TICKS;
    localparam [5:0] IDLE = STEPS[5:0] - 6'd1;
    localparam integer LAST_TICK = STEP_TICKS - 1;

    assign frame_ticks = FRAME_TICKS[7:0];
    assign bits = 12;
    assign pipelined = 0;

    reg [5:0] step;
    reg [2:0] tick;
    wire step_ends = STEP_TICKS == 1 || tick == LAST_TICK[2:0];
    wire idle = (step & IDLE) == IDLE;  // no earlier step has both its bits
    wire start = ready ? convert : idle && step_ends;

    always @(posedge clock) begin
        tick <= reset || start || step_ends ? 3'd0 : tick + 1'd1;
        if (reset) step <= IDLE;
        else if (start) step <= 0;
        else if (step_ends && !idle) step <= step + 1'd1;
    end

    assign cs_n = step[5];
    assign sclk = step[5] || !step[0];
    assign sdi = 0;

    // `data` holds a bit one tick after the edge that took it. Bits 3:0 are the zeros.
    reg arrived;
    reg [3:0] place;
    reg [11:0] sin_code, cos_code;
    reg awake, missing;
    wire last_bit = arrived && place == 15;

    always @(posedge clock) begin
        arrived <= !sclk && (STEP_TICKS == 1 || tick == 0);
        place <= step[4:1];
        if (arrived && place[3:2] != 0) begin
            sin_code <= {sin_code[10:0], data[0]};
            cos_code <= {cos_code[10:0], data[1]};
        end

        if (arrived && place[3:2] == 0) missing <= place != 0 && (missing || data != 0);
        if (reset) {awake, ready, fault} <= 0;
        else if (last_bit && !ready) begin
            awake <= 1;
            ready <= awake && !missing;
            fault <= awake && missing;
        end

        valid <= last_bit;
    end

    assign sin = {~sin_code[11], sin_code[10:0], 4'd0};
    assign cos = {~cos_code[11], cos_code[10:0], 4'd0};

    // Beyond this, a frame may not fit `frame_ticks`.
    generate
        if (CLOCK_MHZ > 182) begin : refused
            subnyq_error_the_AD7476A_needs_CLOCK_MHZ_of_182_or_less error ();
        end
    endgenerate
endmodule

`default_nettype wire
