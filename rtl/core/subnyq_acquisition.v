`default_nettype none
`include "subnyq_registers.vh"

// The way of a sample, from the timer through the ADC and the CORDIC into the FIFO.
module subnyq_acquisition #(
    parameter CLOCK_MHZ = 24
) (
    input wire clock,
    input wire power_up,
    input wire run,  // only once `adc_ready`
    input wire bank,

    input wire write,
    input wire [5:0] number,
    input wire [31:0] write_data,

    output wire [7:0] frame_ticks,
    output wire [7:0] adc_bits,
    output wire adc_ready,
    output wire adc_fault,

    output wire [19:0] tick,
    output wire wrap,

    output wire measured,  // strobe: a main sample has this phase
    output wire [15:0] phase,
    output wire has_signal,

    input wire [$clog2(`SUBNYQ_FIFO_DEPTH)+1:0] fifo_address,
    output wire [31:0] fifo_data,
    output wire [15:0] head,
    output wire overflow,
    output wire interrupt,

    output wire adc_cs_n,
    output wire adc_sclk,
    output wire adc_sdi,
    input wire [1:0] adc_data
);
    wire main, witness, quiet, valid, is_witness, done, faint, loud, clipped;
    wire [15:0] sin, cos, magnitude;
    assign has_signal = !faint && !loud;

    subnyq_sample_timer timer (
        .clock(clock),
        .run(run),
        .frame_ticks(frame_ticks),
        .write(write),
        .number(number),
        .write_data(write_data[19:0]),
        .main(main),
        .witness(witness),
        .quiet(quiet),
        .tick(tick),
        .wrap(wrap)
    );

    // Only power-up resets the ADC, so that a restart of the firmware cuts no frame short.
    `SUBNYQ_ADC #(
        .CLOCK_MHZ(CLOCK_MHZ)
    ) adc (
        .clock(clock),
        .reset(power_up),
        .frame_ticks(frame_ticks),
        .bits(adc_bits),
        .ready(adc_ready),
        .fault(adc_fault),
        .run(run),
        .main(main),
        .witness(witness),
        .quiet(quiet),
        .valid(valid),
        .is_witness(is_witness),
        .sin(sin),
        .cos(cos),
        .cs_n(adc_cs_n),
        .sclk(adc_sclk),
        .sdi(adc_sdi),
        .data(adc_data)
    );

    subnyq_measure measure (
        .clock(clock),
        .run(run),
        .bank(bank),
        .write(write),
        .number(number),
        .write_data(write_data[`SUBNYQ_TABLE_RISE_LSB+`SUBNYQ_TABLE_RISE_BITS-1:0]),
        .valid(valid),
        .sin(sin),
        .cos(cos),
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
        .number(number),
        .write_data(write_data),
        .valid(valid),
        .is_witness(is_witness),
        .sin(sin),
        .cos(cos),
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
        .interrupt(interrupt)
    );
endmodule

`default_nettype wire
