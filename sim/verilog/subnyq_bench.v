`default_nettype none

// subnyq_system as it comes, at 100 kS/s, follows a move to nine times the Nyquist speed. The ADC
// here is the least that the handshake allows: it samples at `adc_start`, and answers later.
module subnyq_bench;
    localparam CLOCK_MHZ = 48, ADC_TICKS = 30, MOST_TICKS = 200000 * CLOCK_MHZ;

    reg clock;

    wire adc_start, sample_tick, valid, arrived;
    wire [15:0] sin, cos, status;
    wire [47:0] position, steps;
    wire trusted = (status & 16'b11) == 0;
    reg [ADC_TICKS-1:0] converting;
    reg [2:0] sampling;
    reg [47:0] truth;
    reg go;
    integer ticks;
    initial {clock, converting, sampling, go, ticks} = 0;
    initial forever #1 clock = !clock;

    always @(posedge clock) begin
        converting <= {converting[ADC_TICKS-2:0], adc_start};
        sampling <= {sampling[1:0], sample_tick};
        if (sampling[2]) truth <= steps;
        if (valid && trusted) go <= 1;
        ticks <= ticks + 1;
        if (ticks == MOST_TICKS) $fatal(1, "the system never locked: status %h", status);
        if (arrived) $finish;
    end

    // verilator lint_off PINCONNECTEMPTY
    subnyq_system #(.CLOCK_MHZ(CLOCK_MHZ)) system (
        .clock(clock), .reset(ticks < 4), .restart(1'b0),
        .adc_frame_ticks(8'(ADC_TICKS)), .adc_bits(8'd16), .adc_pipelined(1'b0),
        .adc_reset(), .adc_ready(1'b1), .adc_fault(1'b0), .adc_run(), .adc_quiet(),
        .adc_start(adc_start), .adc_valid(converting[ADC_TICKS-1]), .adc_sin(sin), .adc_cos(cos),
        .sync(1'b0), .sample_tick(sample_tick), .out_of_sync(),
        .valid(valid), .position(position), .velocity(), .status(status), .zero(1'b0), .home(1'b0),
        .pending(), .mark(1'b0), .trigger(1'b0), .fault(),
        .out_a(), .out_b(), .out_z(), .serial_clock(1'b1), .serial_data(),
        .led_alive(), .led_signal(), .led_fault(), .uart_rx(1'b1), .uart_tx(),
        .flash_cs_n(), .flash_sck(), .flash_mosi(), .flash_miso(1'b0)
    );
    // verilator lint_on PINCONNECTEMPTY

    subnyq_encoder_model #(.CLOCK_MHZ(CLOCK_MHZ)) encoder (
        .clock(clock), .go(go), .arrived(arrived),
        .convert(adc_start), .sin(sin), .cos(cos), .steps(steps)
    );

    subnyq_judge #(.LEAST_POSITIONS(3999)) judge (
        .clock(clock), .check(go && valid), .trusted(trusted), .position(position), .truth(truth),
        .done(arrived)
    );
endmodule

`default_nettype wire
