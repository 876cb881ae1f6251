`default_nettype none

// A move to nine times the Nyquist speed, seen only through the ADC's pins. Each position that the
// program reports is held to the truth at its sample.
module soc_bench;
    localparam MOST_TICKS = 10_000_000;
    localparam CS_LAG = 4;  // ticks from `sample_tick` until CS is low at the pin

    reg clock, go;
    integer ticks;
    reg [31:0] samples;
    reg [CS_LAG:0] sampling;
    initial {clock, go, ticks, samples, sampling} = 0;
    initial forever #1 clock = !clock;

    wire cs_n, sclk, convert, sample_tick, fault, valid, arrived;
    wire [1:0] data;
    wire [15:0] sin, cos, flags;
    wire [31:0] sample;
    wire [47:0] position, steps;
    wire trusted = (flags & 16'b11) == 0 && !fault && samples - sample < 256;
    reg [47:0] truths[256];

    soc example (
        .clock(clock), .adc_cs_n(cs_n), .adc_sclk(sclk), .adc_data(data),
        .axis_sample_tick(sample_tick), .axis_fault(fault),
        .report_valid(valid), .report_sample(sample), .report_position(position),
        .report_flags(flags)
    );

    always @(posedge clock) begin
        ticks <= ticks + 1;
        sampling <= {sampling[CS_LAG-1:0], sample_tick};
        if (sampling[CS_LAG]) begin
            truths[samples[7:0]] <= steps;
            samples <= samples + 1;
        end
        if (valid && trusted) go <= 1;
        if (ticks == MOST_TICKS) $fatal(1, "the axis never locked: flags %h", flags);
        if (arrived) $finish;
    end

    subnyq_ad7476a_model adc (
        .clock(clock), .cs_n(cs_n), .sclk(sclk), .data(data),
        .convert(convert), .sin(sin), .cos(cos)
    );

    subnyq_encoder_model encoder (
        .clock(clock), .go(go), .arrived(arrived),
        .convert(convert), .sin(sin), .cos(cos), .steps(steps)
    );

    subnyq_judge #(.LEAST_POSITIONS(350)) judge (
        .clock(clock), .check(go && valid), .trusted(trusted),
        .position(position), .truth(truths[sample[7:0]]), .done(arrived)
    );
endmodule

`default_nettype wire
