`default_nettype none

// The iCEBreaker (iCE40UP5K): its clock, its I/O registers and its pins' polarities.
module subnyq_top #(
    parameter CLOCK_MHZ = 24,
    parameter FAST_CORE = 0,
    parameter HAS_ABZ = 1,
    parameter HAS_SERIAL = 0
) (
    input wire oscillator,
    input wire button_n,

    input wire uart_rx,
    output wire uart_tx,

    output wire adc_cs_n,
    output wire adc_sclk,
    output wire adc_sdi,
    inout wire [1:0] adc_data,  // only read, but an I/O cell has one kind of pad

    output wire flash_cs_n,
    output wire flash_sck,
    output wire flash_mosi,
    input wire flash_miso,
    output wire flash_wp_n,
    output wire flash_hold_n,

    output wire led_alive_n,
    output wire led_signal,
    output wire led_fault_n,

    input wire mark,
    input wire trigger,
    output wire out_a,
    output wire out_b,
    output wire out_z,
    output wire fault,
    input wire serial_clock,
    output wire serial_data
);
    // 12 MHz * (DIVF + 1) / 32, which is exact for multiples of 3 MHz from 18 to 33.
    localparam integer DIVF = CLOCK_MHZ * 32 / 12 - 1;
    localparam [5:0] REGISTERED_OUTPUT = 6'b010101, REGISTERED_INPUT = 6'b000000;

    wire clock, clock_locked, led_alive, led_fault;
    wire [2:0] to_adc;
    wire [1:0] from_adc;

    SB_PLL40_PAD #(
        .FEEDBACK_PATH("SIMPLE"),
        .DIVR(4'd0),
        .DIVF(DIVF[6:0]),
        .DIVQ(3'd5),
        .FILTER_RANGE(3'd1)
    ) pll (
        .PACKAGEPIN(oscillator),
        .RESETB(1'b1),
        .BYPASS(1'b0),
        .PLLOUTGLOBAL(clock),
        .LOCK(clock_locked)
    );

    // verilator lint_off PINMISSING
    // An I/O cell has ports for both directions.
    SB_IO #(
        .PIN_TYPE(REGISTERED_OUTPUT)
    ) adc_outputs[2:0] (
        .PACKAGE_PIN({adc_cs_n, adc_sclk, adc_sdi}),
        .OUTPUT_CLK(clock),
        .D_OUT_0(to_adc)
    );

    SB_IO #(
        .PIN_TYPE(REGISTERED_INPUT),
        .PULLUP(1'b1)
    ) adc_inputs[1:0] (
        .PACKAGE_PIN(adc_data),
        .INPUT_CLK(clock),
        .D_IN_0(from_adc)
    );
    // verilator lint_on PINMISSING

    // On board v1.1a the green LED's pin also selects a PSRAM on the flash's bus.
    assign led_alive_n = !(led_alive && flash_cs_n);
    assign led_fault_n = !led_fault;
    assign {flash_wp_n, flash_hold_n} = 2'b11;

    subnyq_board #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .FAST_CORE(FAST_CORE),
        .HAS_ABZ(HAS_ABZ),
        .HAS_SERIAL(HAS_SERIAL)
    ) subnyq (
        .clock(clock),
        .clock_locked(clock_locked),
        .button(!button_n),
        .uart_rx(uart_rx),
        .uart_tx(uart_tx),
        .adc_cs_n(to_adc[2]),
        .adc_sclk(to_adc[1]),
        .adc_sdi(to_adc[0]),
        .adc_data(from_adc),
        .flash_cs_n(flash_cs_n),
        .flash_sck(flash_sck),
        .flash_mosi(flash_mosi),
        .flash_miso(flash_miso),
        .led_alive(led_alive),
        .led_signal(led_signal),
        .led_fault(led_fault),
        .mark(mark),
        .trigger(trigger),
        .out_a(out_a),
        .out_b(out_b),
        .out_z(out_z),
        .fault(fault),
        .serial_clock(serial_clock),
        .serial_data(serial_data)
    );
endmodule

`default_nettype wire
