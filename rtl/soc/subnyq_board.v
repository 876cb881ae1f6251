`default_nettype none

// What every board's top holds: the system with its UART and flash, and the ADC that the macro
// SUBNYQ_ADC names. The ADC's lines expect one I/O register each way. LEDs and button are active high.
module subnyq_board #(
    parameter CLOCK_MHZ = 24,
    parameter FAST_CORE = 0,
    parameter HAS_ABZ = 1,
    parameter HAS_SERIAL = 0
) (
    input wire clock,
    input wire clock_locked,
    input wire button,

    input wire uart_rx,
    output wire uart_tx,

    output wire adc_cs_n,
    output wire adc_sclk,
    output wire adc_sdi,
    input wire [1:0] adc_data,

    output wire flash_cs_n,
    output wire flash_sck,
    output wire flash_mosi,
    input wire flash_miso,

    output wire led_alive,
    output wire led_signal,
    output wire led_fault,

    input wire mark,
    input wire trigger,
    output wire out_a,
    output wire out_b,
    output wire out_z,
    output wire fault,
    input wire serial_clock,
    output wire serial_data
);
    wire adc_pipelined, adc_reset, adc_ready, adc_fault, adc_run, adc_quiet, adc_start, adc_valid;
    wire [7:0] adc_frame_ticks, adc_bits;
    wire [15:0] adc_sin, adc_cos;

    `SUBNYQ_ADC #(
        .CLOCK_MHZ(CLOCK_MHZ)
    ) adc (
        .clock(clock),
        .reset(adc_reset),
        .frame_ticks(adc_frame_ticks),
        .bits(adc_bits),
        .pipelined(adc_pipelined),
        .ready(adc_ready),
        .fault(adc_fault),
        .run(adc_run),
        .quiet(adc_quiet),
        .convert(adc_start),
        .valid(adc_valid),
        .sin(adc_sin),
        .cos(adc_cos),
        .cs_n(adc_cs_n),
        .sclk(adc_sclk),
        .sdi(adc_sdi),
        .data(adc_data)
    );

    // verilator lint_off PINCONNECTEMPTY
    subnyq_system #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .FAST_CORE(FAST_CORE),
        .HAS_ABZ(HAS_ABZ),
        .HAS_SERIAL(HAS_SERIAL),
        .HAS_PORT(0),
        .HAS_UART(1),
        .HAS_BURST(1),
        .HAS_FLASH(1)
    ) system (
        .clock(clock),
        .reset(!clock_locked),
        .restart(button),
        .adc_frame_ticks(adc_frame_ticks),
        .adc_bits(adc_bits),
        .adc_pipelined(adc_pipelined),
        .adc_reset(adc_reset),
        .adc_ready(adc_ready),
        .adc_fault(adc_fault),
        .adc_run(adc_run),
        .adc_quiet(adc_quiet),
        .adc_start(adc_start),
        .adc_valid(adc_valid),
        .adc_sin(adc_sin),
        .adc_cos(adc_cos),
        .sync(1'b0),
        .sample_tick(),
        .out_of_sync(),
        .valid(),
        .position(),
        .velocity(),
        .status(),
        .zero(1'b0),
        .home(1'b0),
        .pending(),
        .mark(mark),
        .trigger(trigger),
        .fault(fault),
        .out_a(out_a),
        .out_b(out_b),
        .out_z(out_z),
        .serial_clock(serial_clock),
        .serial_data(serial_data),
        .led_alive(led_alive),
        .led_signal(led_signal),
        .led_fault(led_fault),
        .uart_rx(uart_rx),
        .uart_tx(uart_tx),
        .flash_cs_n(flash_cs_n),
        .flash_sck(flash_sck),
        .flash_mosi(flash_mosi),
        .flash_miso(flash_miso)
    );
    // verilator lint_on PINCONNECTEMPTY
endmodule

`default_nettype wire
