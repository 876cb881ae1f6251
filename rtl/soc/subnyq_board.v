`default_nettype none
`include "subnyq_registers.vh"

// The whole interface, for any board. The ADC's lines expect one I/O register each way.
// LEDs and button are active high.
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
    localparam integer BIT_TICKS = (CLOCK_MHZ * 1000000 + `SUBNYQ_UART_BAUD / 2) / `SUBNYQ_UART_BAUD;

    wire locked, pressed, received_line, mark_level, trigger_level;
    subnyq_synchroniser #(
        .WIDTH(5)
    ) inputs (
        .clock(clock),
        .raw({clock_locked, button, uart_rx, mark, trigger}),
        .settled({locked, pressed, received_line, mark_level, trigger_level})
    );

    wire power_up, reset, restarted, interrupt, write, read;
    wire [`SUBNYQ_WATCHDOG_LOG2_TICKS-1:10] since_kick;
    wire [5:0] number;
    wire [31:0] write_data, fifo_data;
    wire [$clog2(`SUBNYQ_FIFO_DEPTH)+1:0] fifo_address;
    reg [31:0] register_data;
    // The registers that are read repeat every eight numbers.
    wire [2:0] read_number = number[2:0];

    subnyq_supervisor #(
        .CLOCK_MHZ(CLOCK_MHZ)
    ) supervisor (
        .clock(clock),
        .clock_locked(locked),
        .button(pressed),
        .kick(write && number == `SUBNYQ_REG_WATCHDOG),
        .since_kick(since_kick),
        .power_up(power_up),
        .reset(reset),
        .restarted(restarted)
    );

    subnyq_processor processor (
        .clock(clock),
        .reset(reset),
        .interrupt(interrupt),
        .fifo_address(fifo_address),
        .fifo_data(fifo_data),
        .number(number),
        .write(write),
        .write_data(write_data),
        .read(read),
        .register_data(register_data)
    );

    wire adc_ready, adc_fault, wrap, overflow, measured, has_signal;
    wire [7:0] frame_ticks, adc_bits;
    wire [15:0] head, phase;
    wire [19:0] tick;
    reg run, bank, flash_selected;
    reg [3:0] indicators;

    always @(posedge clock) begin
        if (write && number == `SUBNYQ_REG_CONTROL) begin
            run <= write_data[`SUBNYQ_CONTROL_RUN_BIT] && adc_ready;
            bank <= write_data[`SUBNYQ_CONTROL_BANK_BIT];
        end
        if (write && number == `SUBNYQ_REG_INDICATORS) indicators <= write_data[3:0];
        if (write && number == `SUBNYQ_REG_FLASH_SELECT) flash_selected <= write_data[0];
        if (reset) {run, bank, indicators, flash_selected} <= 0;
    end

    assign flash_cs_n = !flash_selected;
    assign led_alive = indicators[`SUBNYQ_INDICATOR_ALIVE_BIT];
    assign led_signal = indicators[`SUBNYQ_INDICATOR_SIGNAL_BIT];
    assign led_fault = indicators[`SUBNYQ_INDICATOR_FAULT_BIT];

    subnyq_acquisition #(
        .CLOCK_MHZ(CLOCK_MHZ)
    ) acquisition (
        .clock(clock),
        .power_up(power_up),
        .run(run),
        .bank(bank),
        .write(write),
        .number(number),
        .write_data(write_data),
        .frame_ticks(frame_ticks),
        .adc_bits(adc_bits),
        .adc_ready(adc_ready),
        .adc_fault(adc_fault),
        .tick(tick),
        .wrap(wrap),
        .measured(measured),
        .phase(phase),
        .has_signal(has_signal),
        .fifo_address(fifo_address),
        .fifo_data(fifo_data),
        .head(head),
        .overflow(overflow),
        .interrupt(interrupt),
        .adc_cs_n(adc_cs_n),
        .adc_sclk(adc_sclk),
        .adc_sdi(adc_sdi),
        .adc_data(adc_data)
    );

    wire [31:0] oldest_event;
    wire event_ready, event_overflow;
    subnyq_events events (
        .clock(clock),
        .run(run),
        .tick(tick),
        .wrap(wrap),
        .mark(mark_level),
        .trigger(trigger_level),
        .pop(read && read_number == `SUBNYQ_REG_EVENT),
        .oldest(oldest_event),
        .ready(event_ready),
        .acknowledge(read && read_number == `SUBNYQ_REG_STATUS),
        .overflow(event_overflow)
    );

    wire [31:0] outputs_data;
    subnyq_outputs #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .HAS_ABZ(HAS_ABZ),
        .HAS_SERIAL(HAS_SERIAL)
    ) outputs (
        .clock(clock),
        .reset(reset),
        .write(write),
        .number(number),
        .write_data(write_data),
        .read_data(outputs_data),
        .run(run),
        .wrap(wrap),
        .trusted(indicators[`SUBNYQ_INDICATOR_TRUSTED_BIT] && !overflow),
        .measured(measured),
        .phase(phase),
        .has_signal(has_signal),
        .head(head[8:0]),
        .out_a(out_a),
        .out_b(out_b),
        .out_z(out_z),
        .fault(fault),
        .serial_clock(serial_clock),
        .serial_data(serial_data)
    );

    wire is_crc = number == `SUBNYQ_REG_UART_CRC;
    wire send = write && (number == `SUBNYQ_REG_UART_TX || is_crc);
    wire [7:0] sent_byte;
    subnyq_crc_appender crc_appender (
        .clock(clock),
        .reset(reset),
        .send(send),
        .is_crc(is_crc),
        .data(write_data[7:0]),
        .sent(sent_byte)
    );

    wire transmit_room;
    subnyq_uart_transmitter #(
        .BIT_TICKS(BIT_TICKS)
    ) transmitter (
        .clock(clock),
        .reset(reset),
        .push(send),
        .data(sent_byte),
        .room(transmit_room),
        .line(uart_tx)
    );

    wire [7:0] received_byte;
    wire received_ready;
    subnyq_uart_receiver #(
        .BIT_TICKS(BIT_TICKS)
    ) receiver (
        .clock(clock),
        .reset(reset),
        .line(received_line),
        .pop(read && read_number == `SUBNYQ_REG_UART_RX),
        .data(received_byte),
        .ready(received_ready)
    );

    wire [7:0] flash_byte;
    wire flash_busy;
    subnyq_flash_port #(
        .CLOCK_MHZ(CLOCK_MHZ)
    ) flash (
        .clock(clock),
        .reset(reset),
        .start(write && number == `SUBNYQ_REG_FLASH_TX),
        .sent(write_data[7:0]),
        .received(flash_byte),
        .busy(flash_busy),
        .sck(flash_sck),
        .mosi(flash_mosi),
        .miso(flash_miso)
    );

    always @* begin
        register_data = 0;
        case (read_number)
            `SUBNYQ_REG_BUILD: begin
                register_data[`SUBNYQ_BUILD_CLOCK_MHZ_LSB+:8] = CLOCK_MHZ[7:0];
                register_data[`SUBNYQ_BUILD_FRAME_TICKS_LSB+:8] = frame_ticks;
                register_data[`SUBNYQ_BUILD_ADC_BITS_LSB+:8] = adc_bits;
                register_data[`SUBNYQ_BUILD_HAS_ABZ_BIT] = HAS_ABZ != 0;
                register_data[`SUBNYQ_BUILD_HAS_SERIAL_BIT] = HAS_SERIAL != 0;
                register_data[`SUBNYQ_BUILD_FAST_CORE_BIT] = FAST_CORE != 0;
            end
            `SUBNYQ_REG_STATUS: begin
                register_data[`SUBNYQ_STATUS_ADC_READY_BIT] = adc_ready;
                register_data[`SUBNYQ_STATUS_ADC_FAULT_BIT] = adc_fault;
                register_data[`SUBNYQ_STATUS_RESTARTED_BIT] = restarted;
                register_data[`SUBNYQ_STATUS_TX_ROOM_BIT] = transmit_room;
                register_data[`SUBNYQ_STATUS_RX_READY_BIT] = received_ready;
                register_data[`SUBNYQ_STATUS_FLASH_BUSY_BIT] = flash_busy;
                register_data[`SUBNYQ_STATUS_EVENT_READY_BIT] = event_ready;
                register_data[`SUBNYQ_STATUS_EVENT_OVERFLOW_BIT] = event_overflow;
                register_data[`SUBNYQ_STATUS_MARK_BIT] = mark_level;
                register_data[`SUBNYQ_STATUS_TRIGGER_BIT] = trigger_level;
            end
            `SUBNYQ_REG_FIFO_HEAD: begin
                register_data[15:0] = head;
                register_data[`SUBNYQ_FIFO_OVERFLOW_BIT] = overflow;
            end
            `SUBNYQ_REG_UART_RX: register_data[7:0] = received_byte;
            `SUBNYQ_REG_FLASH_RX: register_data[7:0] = flash_byte;
            `SUBNYQ_REG_EVENT: register_data = oldest_event;
            `SUBNYQ_REG_WATCHDOG_TICKS: register_data[`SUBNYQ_WATCHDOG_LOG2_TICKS-1:10] = since_kick;
            `SUBNYQ_REG_OUTPUTS: register_data = outputs_data;
        endcase
    end
endmodule

`default_nettype wire
