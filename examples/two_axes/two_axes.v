`default_nettype none

// Two encoders, each on a Pmod AD1, read at the same tick for a servo loop of 20 kHz.
module two_axes (
    input wire clock,  // 48 MHz
    input wire [1:0] reset,
    input wire zero,   // strobe: both positions become 0, and `lost` is cleared

    output reg [1:0] adc_cs_n,
    output reg [1:0] adc_sclk,
    input wire [3:0] adc_data,

    output reg servo_tick,        // strobe: both axes are sampled now
    output wire ready,            // strobe: these are their positions at that tick
    output reg [95:0] positions,  // 48 bits each, in 1/65536 of a signal period
    output wire trusted
);
    localparam CLOCK_MHZ = 48;
    localparam [11:0] SERVO_TICKS = 2400;  // five samples at the default 100 kS/s

    reg [11:0] ticks;
    initial ticks = 0;
    always @(posedge clock) begin
        ticks <= ticks == SERVO_TICKS - 1 ? 0 : ticks + 1'd1;
        servo_tick <= ticks == 0;
    end

    // If an axis gives no position, the loop still gets its turn, and learns that.
    reg [1:0] awaited, sound;
    assign ready = ticks == 400;
    assign trusted = &sound;

    genvar n;
    generate
        for (n = 0; n < 2; n = n + 1) begin : axis
            wire pipelined, adc_reset, adc_ready, adc_fault, run, quiet, start, answer, cs_n, sclk;
            wire [7:0] frame_ticks, bits;
            wire [15:0] sin, cos, status;
            wire [47:0] position;
            wire valid;
            reg [1:0] data;

            always @(posedge clock) begin
                {adc_cs_n[n], adc_sclk[n], data} <= {cs_n, sclk, adc_data[2*n+:2]};
                if (valid && awaited[n]) begin
                    positions[48*n+:48] <= position;
                    {awaited[n], sound[n]} <= {1'b0, (status & 16'b11) == 0};
                end
                if (servo_tick) {awaited[n], sound[n]} <= 2'b10;
            end

            // verilator lint_off PINCONNECTEMPTY
            subnyq_ad7476a #(.CLOCK_MHZ(CLOCK_MHZ)) adc (
                .clock(clock), .reset(adc_reset), .ready(adc_ready), .fault(adc_fault),
                .frame_ticks(frame_ticks), .bits(bits), .pipelined(pipelined),
                .run(run), .quiet(quiet), .convert(start), .valid(answer), .sin(sin), .cos(cos),
                .cs_n(cs_n), .sclk(sclk), .sdi(), .data(data)
            );

            subnyq_system #(.CLOCK_MHZ(CLOCK_MHZ), .HAS_SYNC(1)) system (
                .clock(clock), .reset(reset[n]), .restart(1'b0),
                .adc_reset(adc_reset), .adc_ready(adc_ready), .adc_fault(adc_fault),
                .adc_frame_ticks(frame_ticks), .adc_bits(bits), .adc_pipelined(pipelined),
                .adc_run(run), .adc_quiet(quiet), .adc_start(start),
                .adc_valid(answer), .adc_sin(sin), .adc_cos(cos),
                .sync(servo_tick), .sample_tick(), .out_of_sync(),
                .valid(valid), .position(position), .velocity(), .status(status),
                .zero(zero), .home(1'b0), .pending(), .mark(1'b0), .trigger(1'b0),
                .fault(), .out_a(), .out_b(), .out_z(), .serial_clock(1'b1), .serial_data(),
                .led_alive(), .led_signal(), .led_fault(), .uart_rx(1'b1), .uart_tx(),
                .flash_cs_n(), .flash_sck(), .flash_mosi(), .flash_miso(1'b0)
            );
            // verilator lint_on PINCONNECTEMPTY
        end
    endgenerate
endmodule

`default_nettype wire
