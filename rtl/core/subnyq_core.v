`default_nettype none
`include "subnyq_registers.vh"

// One axis as a Wishbone peripheral: it times the conversions, turns each into a phase, and queues
// the samples for a processor to track. docs/integration.md describes the ports.
module subnyq_core #(
    parameter integer CLOCK_MHZ = 24,
    parameter integer HAS_SYNC = 0,
    parameter integer HAS_ABZ = 0,
    parameter integer HAS_SERIAL = 0,
    parameter integer HAS_PORT = 0
) (
    input wire clock,
    input wire reset,

    // Wishbone B4 classic, in whole words. A write is answered at once, and a read a tick later.
    input wire wb_cyc,
    input wire wb_stb,
    input wire wb_we,
    input wire [`SUBNYQ_ADDRESS_BITS-1:0] wb_adr,
    input wire [31:0] wb_dat_w,
    output wire [31:0] wb_dat_r,
    output wire wb_ack,
    output wire irq,

    input wire [7:0] adc_frame_ticks,  // these three are constants
    input wire [7:0] adc_bits,
    input wire adc_pipelined,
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

    input wire mark,  // both straight from their pins
    input wire trigger,
    output wire fault,

    output wire out_a,
    output wire out_b,
    output wire out_z,
    input wire serial_clock,
    output wire serial_data,

    output wire valid,
    output wire [47:0] position,
    output wire [31:0] velocity,
    output wire [15:0] status
);
    wire strobe = wb_cyc && wb_stb;
    wire is_fifo = wb_adr[`SUBNYQ_ADDRESS_BITS-1];
    wire [5:0] reg_address = wb_adr[5:0];
    // The registers that are read repeat every eight addresses.
    wire [2:0] read_address = reg_address[2:0];

    reg read_waited;
    wire write = strobe && wb_we && !is_fifo;
    wire read = strobe && read_waited && !is_fifo;
    assign wb_ack = strobe && (wb_we || read_waited);

    reg run, bank, software_trusts;
    assign adc_run = run;

    always @(posedge clock) begin
        read_waited <= strobe && !wb_ack;
        if (write && reg_address == `SUBNYQ_REG_CONTROL) begin
            run <= wb_dat_w[`SUBNYQ_CONTROL_RUN_BIT] && adc_ready;
            bank <= wb_dat_w[`SUBNYQ_CONTROL_BANK_BIT];
        end
        if (write && reg_address == `SUBNYQ_REG_INDICATORS)
            software_trusts <= wb_dat_w[`SUBNYQ_INDICATOR_TRUSTED_BIT];
        if (reset) {read_waited, run, bank, software_trusts} <= 0;
    end

    wire awaiting_sync, wrap;
    assign sample_tick = wrap;
    subnyq_sync #(
        .HAS_SYNC(HAS_SYNC)
    ) sync_input (
        .clock(clock),
        .run(run),
        .sync(sync),
        .wrap(wrap),
        .awaiting(awaiting_sync),
        .out_of_sync(out_of_sync)
    );

    wire adc_stalled, overflow, measured, has_signal;
    wire [15:0] head, phase;
    wire [19:0] tick;
    wire [31:0] fifo_data;
    subnyq_acquisition acquisition (
        .clock(clock),
        .run(run),
        .hold(awaiting_sync),
        .bank(bank),
        .write(write),
        .reg_address(reg_address),
        .write_data(wb_dat_w),
        .adc_frame_ticks(adc_frame_ticks),
        .adc_pipelined(adc_pipelined),
        .adc_quiet(adc_quiet),
        .adc_start(adc_start),
        .adc_valid(adc_valid),
        .adc_sin(adc_sin),
        .adc_cos(adc_cos),
        .adc_stalled(adc_stalled),
        .tick(tick),
        .wrap(wrap),
        .measured(measured),
        .phase(phase),
        .has_signal(has_signal),
        .fifo_address(wb_adr[`SUBNYQ_ADDRESS_BITS-2:0]),
        .fifo_data(fifo_data),
        .head(head),
        .overflow(overflow),
        .irq(irq)
    );

    wire mark_level, trigger_level;
    subnyq_synchroniser #(
        .WIDTH(2)
    ) inputs (
        .clock(clock),
        .raw({mark, trigger}),
        .settled({mark_level, trigger_level})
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
        .pop(read && read_address == `SUBNYQ_REG_EVENT),
        .oldest(oldest_event),
        .ready(event_ready),
        .acknowledge(read && read_address == `SUBNYQ_REG_STATUS),
        .overflow(event_overflow)
    );

    wire [31:0] outputs_data;
    subnyq_outputs #(
        .CLOCK_MHZ(CLOCK_MHZ),
        .HAS_ABZ(HAS_ABZ),
        .HAS_SERIAL(HAS_SERIAL),
        .HAS_PORT(HAS_PORT)
    ) outputs (
        .clock(clock),
        .reset(reset),
        .write(write),
        .reg_address(reg_address),
        .write_data(wb_dat_w),
        .read_data(outputs_data),
        .run(run),
        .wrap(wrap),
        .trusted(software_trusts && !overflow && !adc_stalled && !out_of_sync),
        .measured(measured),
        .phase(phase),
        .has_signal(has_signal),
        .head(head[8:0]),
        .fault(fault),
        .out_a(out_a),
        .out_b(out_b),
        .out_z(out_z),
        .mark(mark_level),
        .serial_clock(serial_clock),
        .serial_data(serial_data),
        .port_valid(valid),
        .port_position(position),
        .port_velocity(velocity),
        .port_status(status)
    );

    reg [31:0] register_data;
    assign wb_dat_r = is_fifo ? fifo_data : register_data;

    always @* begin
        register_data = 0;
        case (read_address)
            `SUBNYQ_REG_BUILD: begin
                register_data[`SUBNYQ_BUILD_CLOCK_MHZ_LSB+:8] = CLOCK_MHZ[7:0];
                register_data[`SUBNYQ_BUILD_FRAME_TICKS_LSB+:8] = adc_frame_ticks;
                register_data[`SUBNYQ_BUILD_ADC_BITS_LSB+:8] = adc_bits;
                register_data[`SUBNYQ_BUILD_HAS_ABZ_BIT] = HAS_ABZ != 0;
                register_data[`SUBNYQ_BUILD_HAS_SERIAL_BIT] = HAS_SERIAL != 0;
                register_data[`SUBNYQ_BUILD_HAS_PORT_BIT] = HAS_PORT != 0;
                register_data[`SUBNYQ_BUILD_HAS_SYNC_BIT] = HAS_SYNC != 0;
            end
            `SUBNYQ_REG_STATUS: begin
                register_data[`SUBNYQ_STATUS_ADC_READY_BIT] = adc_ready;
                register_data[`SUBNYQ_STATUS_ADC_FAULT_BIT] = adc_fault || adc_stalled;
                register_data[`SUBNYQ_STATUS_EVENT_READY_BIT] = event_ready;
                register_data[`SUBNYQ_STATUS_EVENT_OVERFLOW_BIT] = event_overflow;
                register_data[`SUBNYQ_STATUS_MARK_BIT] = mark_level;
                register_data[`SUBNYQ_STATUS_TRIGGER_BIT] = trigger_level;
                register_data[`SUBNYQ_STATUS_OUT_OF_SYNC_BIT] = out_of_sync;
            end
            `SUBNYQ_REG_FIFO_HEAD: begin
                register_data[15:0] = head;
                register_data[`SUBNYQ_FIFO_OVERFLOW_BIT] = overflow;
            end
            `SUBNYQ_REG_VERSION: register_data = `SUBNYQ_VERSION_MAGIC | `SUBNYQ_MAP_VERSION;
            `SUBNYQ_REG_EVENT: register_data = oldest_event;
            `SUBNYQ_REG_OUTPUTS: register_data = outputs_data;
            default: ;
        endcase
    end

    // Verilog-2005 has no error at elaboration but that of a missing module.
    generate
        if (CLOCK_MHZ < 1 || CLOCK_MHZ > 255) begin : refused
            subnyq_error_CLOCK_MHZ_must_be_from_1_to_255 error ();
        end
    endgenerate
endmodule

`default_nettype wire
