`default_nettype none

// Two different moves, seen only through the ADCs' pins. The axes leave reset at different times,
// so only their sync input can make them sample together.
module two_axes_bench;
    localparam SAMPLE_TICKS = 480, MOST_TICKS = 10_000_000;
    localparam CS_LAG = 4;  // ticks from `servo_tick` until CS is low at the pin

    reg clock;
    integer ticks, since_servo_tick;
    reg go;
    initial {clock, ticks, since_servo_tick, go} = 0;
    initial forever #1 clock = !clock;

    wire [1:0] cs_n, sclk, convert, arrived;
    wire [3:0] data;
    wire [95:0] positions;
    wire servo_tick, ready, trusted;

    two_axes example (
        .clock(clock), .reset({ticks < 12345, ticks < 4}), .zero(1'b0),
        .adc_cs_n(cs_n), .adc_sclk(sclk), .adc_data(data),
        .servo_tick(servo_tick), .ready(ready), .positions(positions), .trusted(trusted)
    );

    always @(posedge clock) begin
        ticks <= ticks + 1;
        since_servo_tick <= servo_tick ? 1 : since_servo_tick + 1;
        if (ready && trusted) go <= 1;
        if (go && since_servo_tick % SAMPLE_TICKS == CS_LAG && convert != 2'b11)
            $fatal(1, "the axes did not both sample at tick %0d", ticks);
        if (ticks == MOST_TICKS) $fatal(1, "the axes never locked");
        if (&arrived) begin
            $display("both axes took every sample at the same tick");
            $finish;
        end
    end

    for (genvar n = 0; n < 2; n++) begin : axis
        wire [15:0] sin, cos;
        wire [47:0] steps;
        reg [47:0] truth;
        always @(posedge clock) if (since_servo_tick == CS_LAG + 1) truth <= steps;

        subnyq_ad7476a_model adc (
            .clock(clock), .cs_n(cs_n[n]), .sclk(sclk[n]), .data(data[2*n+:2]),
            .convert(convert[n]), .sin(sin), .cos(cos)
        );

        subnyq_encoder_model #(.TOP_SPEED(n == 0 ? 450e3 : -330e3)) encoder (
            .clock(clock), .go(go), .arrived(arrived[n]),
            .convert(convert[n]), .sin(sin), .cos(cos), .steps(steps)
        );

        subnyq_judge #(.NAME(n == 0 ? "x" : "y"), .LEAST_POSITIONS(799)) judge (
            .clock(clock), .check(go && ready), .trusted(trusted),
            .position(positions[48*n+:48]), .truth(truth), .done(&arrived)
        );
    end
endmodule

`default_nettype wire
