`default_nettype none

// An AD7380 in two-wire mode. docs/integration.md has the handshake.
//
// Each fall of CS converts, and each frame carries the conversion before it. So a conversion with
// nothing to fetch is a bare pulse of CS, and a read-out frame follows when the timer has room for
// one; its own conversion is thrown away. Without room, the next conversion's frame fetches it.
//
// SCLK idles high and runs at half the clock rate. A bit follows a rising edge, and is taken by the
// clock edge that makes the next one, which leaves the ADC a whole SCLK period.
module subnyq_ad7380 #(
    parameter integer CLOCK_MHZ = 24
) (
    input wire clock,
    input wire reset,

    output wire [7:0] frame_ticks,
    output wire [7:0] bits,
    output wire pipelined,
    output wire ready,
    output wire fault,

    input wire run,
    input wire convert,
    input wire quiet,

    output reg valid,
    output reg [15:0] sin,
    output reg [15:0] cos,

    output wire cs_n,
    output wire sclk,
    output wire sdi,
    input wire [1:0] data
);
    // A step is half an SCLK period. After the 32 of the bits, four more keep the codes steady.
    localparam [5:0] IDLE = 35;
    // A bare pulse lasts more than the 250 ns between conversions.
    localparam integer PULSE_ENDS = CLOCK_MHZ / 4;
    // Commands are sent at 10 MHz or less.
    localparam integer LAST_SLOW_TICK = (CLOCK_MHZ - 1) / 20;

    assign frame_ticks = {2'd0, IDLE} + 8'd1;
    assign bits = 16;
    assign pipelined = 1;

    reg [5:0] step;
    reg [2:0] tick;
    reg bare;
    reg held;  // the ADC holds a result that is wanted
    reg fetching;
    wire startup_frame, commanding;
    wire [15:0] command;

    wire idle = step == IDLE;
    wire start = convert || (idle && held && quiet) || startup_frame;
    wire step_ends = !commanding || tick == LAST_SLOW_TICK[2:0];

    always @(posedge clock) begin
        tick <= start || step_ends ? 3'd0 : tick + 1'd1;
        if (start) step <= 0;
        else if (bare && step == PULSE_ENDS[5:0] - 6'd1) step <= IDLE;
        else if (step_ends && !idle) step <= step + 1'd1;

        if (start) begin
            bare <= convert && !held;
            {fetching, held} <= {held, convert};
        end
        if (!run) {held, fetching} <= 0;
        if (reset) step <= IDLE;
    end

    assign cs_n = step[5] || (bare && step[4:1] != 0);
    assign sclk = step[5] || bare || !step[0];
    assign sdi = !step[5] && command[~step[4:1]];

    reg rising, arrived;  // SCLK's pin rises with the next edge; `data` holds the bit that it took
    always @(posedge clock) begin
        rising <= !sclk && step_ends;
        arrived <= rising;
        if (arrived) begin
            sin <= {sin[14:0], data[0]};
            cos <= {cos[14:0], data[1]};
        end
        valid <= fetching && step == 33;
    end

    subnyq_ad7380_startup #(
        .CLOCK_MHZ(CLOCK_MHZ)
    ) startup (
        .clock(clock),
        .reset(reset),
        .idle(idle),
        .answer(sin[11:0]),
        .cos_low(arrived && !data[1]),
        .start(startup_frame),
        .commanding(commanding),
        .command(command),
        .ready(ready),
        .fault(fault)
    );

    // Beyond this, a frame would be shorter than the 250 ns between conversions.
    generate
        if (CLOCK_MHZ > 144) begin : refused
            subnyq_error_the_AD7380_needs_CLOCK_MHZ_of_144_or_less error ();
        end
    endgenerate
endmodule

`default_nettype wire
