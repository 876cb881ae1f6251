`default_nettype none
`include "subnyq_soc_registers.vh"

// The link to the host: a queue each way, and the CRC of what is sent.
module subnyq_uart #(
    parameter CLOCK_MHZ = 24
) (
    input wire clock,
    input wire reset,

    input wire write,
    input wire [5:0] reg_address,
    input wire [7:0] write_data,
    output wire room,

    input wire pop,
    output wire [7:0] received,
    output wire ready,

    input wire rx,  // straight from the pin
    output wire tx
);
    localparam integer BAUD = `SUBNYQ_UART_BAUD;
    localparam integer BIT_TICKS = (CLOCK_MHZ * 1000000 + BAUD / 2) / BAUD;
    localparam integer MISS_HZ = BIT_TICKS * BAUD - CLOCK_MHZ * 1000000;

    generate
        if (MISS_HZ > CLOCK_MHZ * 15000 || -MISS_HZ > CLOCK_MHZ * 15000) begin : refused
            subnyq_error_the_UART_needs_CLOCK_MHZ_within_1_5_percent_of_a_multiple_of_3 error ();
        end
    endgenerate

    wire is_crc = reg_address == `SUBNYQ_REG_UART_CRC;
    wire send = write && (reg_address == `SUBNYQ_REG_UART_TX || is_crc);
    wire [7:0] sent;
    subnyq_crc_appender crc_appender (
        .clock(clock),
        .reset(reset),
        .send(send),
        .is_crc(is_crc),
        .data(write_data),
        .sent(sent)
    );

    subnyq_uart_transmitter #(
        .BIT_TICKS(BIT_TICKS)
    ) transmitter (
        .clock(clock),
        .reset(reset),
        .push(send),
        .data(sent),
        .room(room),
        .line(tx)
    );

    wire rx_level;
    subnyq_synchroniser rx_input (
        .clock(clock),
        .raw(rx),
        .settled(rx_level)
    );

    subnyq_uart_receiver #(
        .BIT_TICKS(BIT_TICKS)
    ) receiver (
        .clock(clock),
        .reset(reset),
        .line(rx_level),
        .pop(pop),
        .data(received),
        .ready(ready)
    );
endmodule

`default_nettype wire
