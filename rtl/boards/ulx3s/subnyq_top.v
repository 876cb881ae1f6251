`default_nettype none

// The ULX3S (ECP5): its clock, its I/O registers and its way to the flash's clock pin.
module subnyq_top #(
    parameter CLOCK_MHZ = 70,
    parameter FAST_CORE = 1,
    parameter HAS_ABZ = 1,
    parameter HAS_SERIAL = 1
) (
    input wire oscillator,
    input wire button,
    // verilator lint_off UNUSEDSIGNAL
    // Only pulled up. Which of the two is the ESP32's GPIO0 depends on the board's revision.
    input wire [1:0] esp32_straps,
    // verilator lint_on UNUSEDSIGNAL

    input wire uart_rx,
    output wire uart_tx,

    output wire adc_cs_n,
    output wire adc_sclk,
    output wire adc_sdi,
    input wire [1:0] adc_data,

    output wire flash_cs_n,
    output wire flash_mosi,
    input wire flash_miso,
    output wire flash_wp_n,
    output wire flash_hold_n,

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
    // The loop runs at 25 MHz and the VCO at ten times the clock, which is exact for multiples of
    // 5 MHz from 40 to 80.
    localparam integer CLKOP_DIV = 10 * CLOCK_MHZ / 25;

    wire clock, clock_locked, feedback, flash_sck;
    wire [2:0] to_adc;
    wire [1:0] from_adc;

    // The attributes are the loop filter's usual settings.
    (* ICP_CURRENT = "12", LPF_RESISTOR = "8", MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
    EHXPLLL #(
        .FEEDBK_PATH("CLKOP"),
        .CLKI_DIV(1),
        .CLKFB_DIV(1),
        .CLKOP_ENABLE("ENABLED"),
        .CLKOP_DIV(CLKOP_DIV),
        .CLKOP_CPHASE(CLKOP_DIV - 1),
        .CLKOS_ENABLE("ENABLED"),
        .CLKOS_DIV(10),
        .CLKOS_CPHASE(9)
    ) pll (
        .CLKI(oscillator),
        .CLKFB(feedback),
        .RST(1'b0),
        .STDBY(1'b0),
        .CLKOP(feedback),
        .CLKOS(clock),
        .LOCK(clock_locked)
    );

    OFS1P3BX adc_outputs[2:0] (
        .SCLK(clock),
        .SP(1'b1),
        .PD(1'b0),
        .D(to_adc),
        .Q({adc_cs_n, adc_sclk, adc_sdi})
    );

    IFS1P3BX adc_inputs[1:0] (
        .SCLK(clock),
        .SP(1'b1),
        .PD(1'b0),
        .D(adc_data),
        .Q(from_adc)
    );

    USRMCLK flash_clock (
        .USRMCLKI(flash_sck),
        .USRMCLKTS(1'b0)
    );

    assign {flash_wp_n, flash_hold_n} = 2'b11;

    subnyq_board #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .FAST_CORE(FAST_CORE),
        .HAS_ABZ(HAS_ABZ),
        .HAS_SERIAL(HAS_SERIAL)
    ) subnyq (
        .clock(clock),
        .clock_locked(clock_locked),
        .button(button),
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
