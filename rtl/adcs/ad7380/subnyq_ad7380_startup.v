`default_nettype none

// Resets the AD7380, then checks the bit alignment: reads two registers whose values are known, and
// takes their answers at the full SCLK rate. Those come on SDOA alone. SDOB is pulled up, so it must
// merely have been low at some time. A failed check starts all over again.
module subnyq_ad7380_startup #(
    parameter CLOCK_MHZ = 24
) (
    input wire clock,
    input wire reset,

    input wire idle,
    input wire [11:0] answer,  // from the last frame
    input wire cos_low,  // a 0 has just been read from SDOB
    output wire start,
    output wire commanding,  // the frame under way must be slow
    output reg [15:0] command,

    output reg ready,
    output reg fault
);
    // Each stage is named for the frame that it started with.
    localparam [2:0] NOTHING = 0, RESET = 1, ASK_LOW = 2, HEAR_LOW = 3, ASK_HIGH = 4, HEAR_HIGH = 5;
    // The part wants 5 ms after power-on. It gets as much again after its reset.
    localparam PAUSE_LOG2 = $clog2(5500 * CLOCK_MHZ);

    reg [2:0] stage;
    reg [PAUSE_LOG2:0] pause;
    wire pausing = stage == NOTHING || stage == RESET;
    wire advance = !ready && idle && (!pausing || pause[PAUSE_LOG2]);
    reg cos_driven;
    wire wrong = stage == HEAR_LOW && answer != 12'h800 ||
        stage == HEAR_HIGH && (answer != 12'h7FF || !cos_driven);

    assign start = advance && !wrong && stage != HEAR_HIGH;
    assign commanding = command != 0;

    always @(posedge clock) cos_driven <= !reset && (cos_driven || cos_low);

    always @*
        case (stage)
            RESET: command = 16'hA0FF;
            ASK_LOW: command = 16'h4000;
            ASK_HIGH: command = 16'h5000;
            default: command = 0;
        endcase

    always @(posedge clock)
        if (reset) {stage, pause, ready, fault} <= 0;
        else if (advance) begin
            pause <= 0;
            stage <= start ? stage + 1'd1 : NOTHING;
            if (!start) {ready, fault} <= {!wrong, wrong};
        end else if (!ready) pause <= pause + 1'd1;
endmodule

`default_nettype wire
