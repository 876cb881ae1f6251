`default_nettype none
`include "subnyq_registers.vh"
`include "subnyq_soc_registers.vh"

// One whole axis: the core, and a processor of its own that runs the firmware.
// docs/integration.md describes the ports.
module subnyq_system #(
    parameter integer CLOCK_MHZ = 48,
    parameter integer FAST_CORE = 0,
    parameter integer HAS_SYNC = 0,
    parameter integer HAS_ABZ = 0,
    parameter integer HAS_SERIAL = 0,
    parameter integer HAS_PORT = 1,
    parameter integer HAS_UART = 0,
    parameter integer HAS_BURST = 0,
    parameter integer HAS_FLASH = 0,
    // Without a flash, the memories start from these. No settings means the defaults.
    parameter FIRMWARE_FILE = "subnyq_firmware.hex",
    parameter SETTINGS_FILE = ""
) (
    input wire clock,
    input wire reset,    // of everything; may be asynchronous
    input wire restart,  // of all but the ADC; may be asynchronous

    input wire [7:0] adc_frame_ticks,  // these three are constants
    input wire [7:0] adc_bits,
    input wire adc_pipelined,
    output wire adc_reset,
    input wire adc_ready,
    input wire adc_fault,
    output wire adc_run,
    output wire adc_quiet,
    output wire adc_start,
    input wire adc_valid,
    input wire [15:0] adc_sin,
    input wire [15:0] adc_cos,

    input wire sync,
    output wire sample_tick,
    output wire out_of_sync,

    output wire valid,
    output wire [47:0] position,
    output wire [31:0] velocity,
    output wire [15:0] status,
    input wire zero,  // both strobes
    input wire home,
    output wire pending,  // until the firmware has acted on them

    input wire mark,
    input wire trigger,
    output wire fault,

    output wire out_a,
    output wire out_b,
    output wire out_z,
    input wire serial_clock,
    output wire serial_data,

    output wire led_alive,
    output wire led_signal,
    output wire led_fault,

    // verilator lint_off UNUSEDSIGNAL
    // A build without the UART or the flash leaves its input unused.
    input wire uart_rx,
    output wire uart_tx,

    output wire flash_cs_n,
    output wire flash_sck,
    output wire flash_mosi,
    input wire flash_miso
    // verilator lint_on UNUSEDSIGNAL
);
    // The firmware's arithmetic on times is made for this range.
    generate
        if (CLOCK_MHZ < 18 || CLOCK_MHZ > 80) begin : refused
            subnyq_error_CLOCK_MHZ_must_be_from_18_to_80 error ();
        end
    endgenerate

    // The processor's one port serves the core, and the registers that are added to it here.
    wire strobe, writing, answered, irq, in_reset;
    wire [`SUBNYQ_ADDRESS_BITS-1:0] address;
    wire [31:0] write_data, core_data;
    reg [31:0] read_data;
    wire is_fifo = address[`SUBNYQ_ADDRESS_BITS-1];
    wire [5:0] reg_address = address[5:0];
    wire [2:0] read_address = reg_address[2:0];
    wire write = strobe && writing && !is_fifo;
    // verilator lint_off UNUSEDSIGNAL
    wire read = answered && !writing && !is_fifo;  // only the UART minds
    // verilator lint_on UNUSEDSIGNAL

    wire released, restarting, restarted;
    subnyq_synchroniser #(
        .WIDTH(2)
    ) inputs (
        .clock(clock),
        .raw({!reset, restart}),
        .settled({released, restarting})
    );

    wire [`SUBNYQ_WATCHDOG_LOG2_TICKS-1:10] since_kick;
    subnyq_supervisor #(
        .CLOCK_MHZ(CLOCK_MHZ)
    ) supervisor (
        .clock(clock),
        .released(released),
        .restart(restarting),
        .kick(write && reg_address == `SUBNYQ_REG_WATCHDOG),
        .since_kick(since_kick),
        .power_up(adc_reset),  // so that a restart of the firmware cuts no frame short
        .reset(in_reset),
        .restarted(restarted)
    );

    subnyq_processor #(
        .FAST_CORE(FAST_CORE),
        .HAS_BURST(HAS_BURST),
        .HAS_FLASH(HAS_FLASH),
        .FIRMWARE_FILE(FIRMWARE_FILE),
        .SETTINGS_FILE(SETTINGS_FILE)
    ) processor (
        .clock(clock),
        .reset(in_reset),
        .irq(irq),
        .port_strobe(strobe),
        .port_write(writing),
        .port_address(address),
        .write_data(write_data),
        .port_data(read_data)
    );

    subnyq_core #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .HAS_SYNC(HAS_SYNC),
        .HAS_ABZ(HAS_ABZ),
        .HAS_SERIAL(HAS_SERIAL),
        .HAS_PORT(HAS_PORT)
    ) core (
        .clock(clock),
        .reset(in_reset),
        .wb_cyc(strobe),
        .wb_stb(strobe),
        .wb_we(writing),
        .wb_adr(address),
        .wb_dat_w(write_data),
        .wb_dat_r(core_data),
        .wb_ack(answered),
        .irq(irq),
        .adc_frame_ticks(adc_frame_ticks),
        .adc_bits(adc_bits),
        .adc_pipelined(adc_pipelined),
        .adc_ready(adc_ready),
        .adc_fault(adc_fault),
        .adc_run(adc_run),
        .adc_quiet(adc_quiet),
        .adc_start(adc_start),
        .adc_valid(adc_valid),
        .adc_sin(adc_sin),
        .adc_cos(adc_cos),
        .sync(sync),
        .sample_tick(sample_tick),
        .out_of_sync(out_of_sync),
        .mark(mark),
        .trigger(trigger),
        .fault(fault),
        .out_a(out_a),
        .out_b(out_b),
        .out_z(out_z),
        .serial_clock(serial_clock),
        .serial_data(serial_data),
        .valid(valid),
        .position(position),
        .velocity(velocity),
        .status(status)
    );

    reg [2:0] leds;
    reg zero_wanted, home_wanted;
    assign pending = zero_wanted || home_wanted;
    wire serving = write && reg_address == `SUBNYQ_REG_SERVED;

    always @(posedge clock) begin
        if (write && reg_address == `SUBNYQ_REG_INDICATORS) leds <= write_data[2:0];
        if (serving && write_data[`SUBNYQ_STATUS_ZERO_BIT]) zero_wanted <= 0;
        if (serving && write_data[`SUBNYQ_STATUS_HOME_BIT]) home_wanted <= 0;
        if (zero) zero_wanted <= 1;
        if (home) home_wanted <= 1;
        if (in_reset) {leds, zero_wanted, home_wanted} <= 0;
    end

    assign led_alive = leds[`SUBNYQ_INDICATOR_ALIVE_BIT];
    assign led_signal = leds[`SUBNYQ_INDICATOR_SIGNAL_BIT];
    assign led_fault = leds[`SUBNYQ_INDICATOR_FAULT_BIT];

    wire [7:0] received_byte, flash_byte;
    wire transmit_room, received_ready, flash_busy;

    generate
        if (HAS_UART != 0) begin : with_uart
            subnyq_uart #(
                .CLOCK_MHZ(CLOCK_MHZ)
            ) uart (
                .clock(clock),
                .reset(in_reset),
                .write(write),
                .reg_address(reg_address),
                .write_data(write_data[7:0]),
                .room(transmit_room),
                .pop(read && read_address == `SUBNYQ_REG_UART_RX),
                .received(received_byte),
                .ready(received_ready),
                .rx(uart_rx),
                .tx(uart_tx)
            );
        end else begin : without_uart
            assign {transmit_room, uart_tx} = 2'b11;
            assign {received_ready, received_byte} = 0;
        end

        if (HAS_FLASH != 0) begin : with_flash
            reg selected;
            assign flash_cs_n = !selected;
            always @(posedge clock)
                if (in_reset) selected <= 0;
                else if (write && reg_address == `SUBNYQ_REG_FLASH_SELECT)
                    selected <= write_data[0];

            subnyq_flash_port #(
                .CLOCK_MHZ(CLOCK_MHZ)
            ) flash (
                .clock(clock),
                .reset(in_reset),
                .start(write && reg_address == `SUBNYQ_REG_FLASH_TX),
                .sent(write_data[7:0]),
                .received(flash_byte),
                .busy(flash_busy),
                .sck(flash_sck),
                .mosi(flash_mosi),
                .miso(flash_miso)
            );
        end else begin : without_flash
            assign flash_cs_n = 1;
            assign {flash_sck, flash_mosi, flash_busy, flash_byte} = 0;
        end
    endgenerate

    always @* begin
        read_data = core_data;
        if (!is_fifo)
            case (read_address)
                `SUBNYQ_REG_BUILD: begin
                    read_data[`SUBNYQ_BUILD_FAST_CORE_BIT] = FAST_CORE != 0;
                    read_data[`SUBNYQ_BUILD_NO_FLASH_BIT] = HAS_FLASH == 0;
                    read_data[`SUBNYQ_BUILD_NO_BURST_BIT] = HAS_BURST == 0;
                end
                `SUBNYQ_REG_STATUS: begin
                    read_data[`SUBNYQ_STATUS_RESTARTED_BIT] = restarted;
                    read_data[`SUBNYQ_STATUS_TX_ROOM_BIT] = transmit_room;
                    read_data[`SUBNYQ_STATUS_RX_READY_BIT] = received_ready;
                    read_data[`SUBNYQ_STATUS_FLASH_BUSY_BIT] = flash_busy;
                    read_data[`SUBNYQ_STATUS_ZERO_BIT] = zero_wanted;
                    read_data[`SUBNYQ_STATUS_HOME_BIT] = home_wanted;
                end
                `SUBNYQ_REG_UART_RX: read_data = {24'd0, received_byte};
                `SUBNYQ_REG_FLASH_RX: read_data[7:0] = flash_byte;
                `SUBNYQ_REG_WATCHDOG_TICKS:
                    read_data[`SUBNYQ_WATCHDOG_LOG2_TICKS-1:10] = since_kick;
                default: ;
            endcase
    end
endmodule

`default_nettype wire
