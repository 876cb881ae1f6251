`default_nettype none
`include "subnyq_registers.vh"

// The way of a sample, from the timer through the ADC and the CORDIC into the FIFO.
module subnyq_acquisition (
    input wire clock,
    input wire run,
    input wire hold,  // keeps sample 0 waiting
    input wire bank,

    input wire write,
    input wire [5:0] reg_address,
    input wire [31:0] write_data,

    input wire [7:0] adc_frame_ticks,
    input wire adc_pipelined,
    output wire adc_quiet,
    output wire adc_start,
    input wire adc_valid,
    input wire [15:0] adc_sin,
    input wire [15:0] adc_cos,
    output wire adc_stalled,

    output wire [19:0] tick,
    output wire wrap,

    output wire measured,  // strobe: a main sample has this phase
    output wire [15:0] phase,
    output wire has_signal,

    input wire [$clog2(`SUBNYQ_FIFO_DEPTH)+1:0] fifo_address,
    output wire [31:0] fifo_data,
    output wire [15:0] head,
    output wire overflow,
    output wire irq
);
    wire main, witness, valid, is_witness, done, faint, loud, clipped;
    wire [15:0] magnitude;
    assign adc_start = main || witness;
    assign has_signal = !faint && !loud;

    subnyq_sample_timer timer (
        .clock(clock),
        .run(run),
        .hold(hold),
        .frame_ticks(adc_frame_ticks),
        .write(write),
        .reg_address(reg_address),
        .write_data(write_data[19:0]),
        .main(main),
        .witness(witness),
        .quiet(adc_quiet),
        .tick(tick),
        .wrap(wrap)
    );

    subnyq_conversions conversions (
        .clock(clock),
        .run(run),
        .pipelined(adc_pipelined),
        .start(adc_start),
        .witness(witness),
        .answer(adc_valid),
        .valid(valid),
        .is_witness(is_witness),
        .stalled(adc_stalled)
    );

    subnyq_measure measure (
        .clock(clock),
        .run(run),
        .bank(bank),
        .write(write),
        .reg_address(reg_address),
        .write_data(write_data[`SUBNYQ_TABLE_RISE_LSB+`SUBNYQ_TABLE_RISE_BITS-1:0]),
        .valid(valid),
        .sin(adc_sin),
        .cos(adc_cos),
        .done(done),
        .phase(phase),
        .magnitude(magnitude),
        .faint(faint),
        .loud(loud),
        .clipped(clipped)
    );

    subnyq_sample_fifo fifo (
        .clock(clock),
        .run(run),
        .write(write),
        .reg_address(reg_address),
        .write_data(write_data),
        .valid(valid),
        .is_witness(is_witness),
        .sin(adc_sin),
        .cos(adc_cos),
        .done(done),
        .phase(phase),
        .magnitude(magnitude),
        .faint(faint),
        .loud(loud),
        .clipped(clipped),
        .read_address(fifo_address),
        .read_data(fifo_data),
        .main_comes(measured),
        .head(head),
        .overflow(overflow),
        .irq(irq)
    );
endmodule

`default_nettype wire
