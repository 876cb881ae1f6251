`default_nettype none

// What the iCEBreaker's circuit board puts between the FPGA and the simulation's pins.
module board (
`include "board_ports.vh"
);
`include "clock.vh"
`include "preload.vh"
    wire led_alive_n, led_fault_n, flash_select_n, flash_wp_n, flash_hold_n;
    wire [1:0] adc_pads = adc_data;

    assign led_alive = !led_alive_n;
    assign led_fault = !led_fault_n;
    // The flash cannot be reached while it is held or protected, or the PSRAM is selected too.
    assign flash_cs_n = flash_select_n || !flash_hold_n || !flash_wp_n || !led_alive_n;

    subnyq_top `TOP_PARAMETERS top (
        .button_n(!button),
        .adc_data(adc_pads),
        .flash_cs_n(flash_select_n),
        .flash_sck(flash_sck),
        .flash_wp_n(flash_wp_n),
        .flash_hold_n(flash_hold_n),
        .led_alive_n(led_alive_n),
        .led_signal(led_signal),
        .led_fault_n(led_fault_n),
`include "straight_pins.vh"
    );
endmodule
