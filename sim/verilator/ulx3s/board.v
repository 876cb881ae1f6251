`default_nettype none

// What the ULX3S's circuit board puts between the FPGA and the simulation's pins.
module board (
`include "board_ports.vh"
);
`include "clock.vh"
`include "preload.vh"
    wire flash_select_n, flash_wp_n, flash_hold_n;

    assign flash_cs_n = flash_select_n || !flash_hold_n || !flash_wp_n;
    assign flash_sck = top.flash_clock.pad;

    subnyq_top `TOP_PARAMETERS top (
        .button(button),
        .adc_data(adc_data),
        .esp32_straps(2'b11),
        .flash_cs_n(flash_select_n),
        .flash_wp_n(flash_wp_n),
        .flash_hold_n(flash_hold_n),
        .led_alive(led_alive),
        .led_signal(led_signal),
        .led_fault(led_fault),
`include "straight_pins.vh"
    );
endmodule
