`timescale 1ns / 1fs
`default_nettype none

// subnyq_ad7476a at its highest rate and in real time, against the data sheet's worst case. SCLK
// and the data together lose ROUND_TRIP_NS in pads and wires. Prints the frame's length in ticks.
module ad7476a_bench;
    parameter CLOCK_MHZ = 70, FULL_RATE = 1, ROUND_TRIP_NS = 0;
    localparam real ACCESS_NS = 40, HOLD_NS = 9.5, ROUNDING_NS = 0.001;
    localparam FRAMES = 20;

    reg clock = 0, reset = 1, convert = 0;
    always #(500.0 / CLOCK_MHZ) clock = !clock;

    wire [7:0] frame_ticks;
    wire [15:0] sin, cos;
    wire ready, valid, next_cs_n, next_sclk;
    reg cs_n = 1, sclk = 1;
    reg [1:0] pads, data;
    always @(posedge clock) begin
        if (!reset) {cs_n, sclk} <= {next_cs_n, next_sclk};
        data <= pads;
    end

    subnyq_ad7476a #(.CLOCK_MHZ(CLOCK_MHZ), .FULL_RATE(FULL_RATE)) adc (
        .clock(clock), .reset(reset), .frame_ticks(frame_ticks), .ready(ready), .run(1'b1),
        .quiet(1'b0), .convert(convert), .valid(valid), .sin(sin), .cos(cos),
        .cs_n(next_cs_n), .sclk(next_sclk), .data(data)
    );

    real cs_fell = -1e6, cs_rose = -1e6, sclk_fell = -1e6, tracking_since = -1e6;
    reg [15:0] sin_word, cos_word;
    integer falls = 0, results = 0;

    task require(input string what, input real since, input real least_ns);
        if ($realtime - since < least_ns - ROUNDING_NS) $fatal(1, "%s is too short", what);
    endtask

    task launch(input [1:0] bits);
        pads <= #(ROUND_TRIP_NS + HOLD_NS) 2'bxx;
        pads <= #(ROUND_TRIP_NS + ACCESS_NS) bits;
    endtask

    always @(posedge cs_n) cs_rose = $realtime;
    always @(negedge cs_n) begin
        require("the time between conversions", cs_fell, 1000);
        require("the acquisition time", tracking_since, 250);
        require("the quiet time, with the release of the bus", sclk_fell, 36 + 50);
        require("the CS high time", cs_rose, 10);
        cs_fell = $realtime;
        falls = 0;
        sin_word = $random & 16'hFFF;
        cos_word = $random & 16'hFFF;
    end

    always @(posedge sclk) if (falls == 13) tracking_since = $realtime;
    always @(negedge sclk) begin
        require("the time from CS to SCLK", cs_fell, 10);
        require("the SCLK period", sclk_fell, 50);
        sclk_fell = $realtime;
        falls = falls + 1;
        launch(falls < 16 ? {cos_word[15-falls], sin_word[15-falls]} : 2'bxx);
    end

    reg [31:0] wanted;
    always @(posedge clock) begin
        if (falls == 15) wanted <= {sin_word[11:0], 4'd0, cos_word[11:0], 4'd0} ^ 32'h80008000;
        if (valid && ready) begin
            if ({sin, cos} !== wanted) $fatal(1, "a code is wrong");
            results <= results + 1;
        end
    end

    initial begin
        repeat (4) @(posedge clock);
        reset <= 0;
        repeat (4 * frame_ticks) @(posedge clock);
        if (ready !== 1) $fatal(1, "a leading zero is wrong");
        results = 0;
        repeat (FRAMES) begin
            convert <= 1;
            @(posedge clock) convert <= 0;
            repeat (frame_ticks - 1) @(posedge clock);
        end
        repeat (2) @(posedge clock);
        if (results != FRAMES) $fatal(1, "a result is missing");
        $display("%0d", frame_ticks);
        $finish(0);
    end
endmodule

`default_nettype wire
