`default_nettype none
`include "subnyq_registers.vh"

// Turns a pair of ADC codes into phase, magnitude and flags: the correction and checks of REG_BANKS
// round the CORDIC, then the phase table. Takes one pair at a time, and gives `done` 23 ticks after
// `valid`.
//
// The bank lies in block RAM and passes by one word a tick, so no register holds it.
module subnyq_measure (
    input wire clock,
    input wire run,
    input wire bank,

    input wire write,
    input wire [5:0] reg_address,
    input wire [`SUBNYQ_TABLE_RISE_LSB+`SUBNYQ_TABLE_RISE_BITS-1:0] write_data,

    input wire valid,
    input wire signed [15:0] sin,  // steady for 6 ticks from `valid`
    input wire signed [15:0] cos,

    output reg done,
    output wire [15:0] phase,
    output wire [15:0] magnitude,
    output reg faint,
    output reg loud,
    output reg clipped
);
    localparam [5:0] BANKS = `SUBNYQ_REG_BANKS;

    // Each step is named for what `word` holds during it. IDLE holds BANK_SIN_BIAS.
    localparam [4:0] IDLE = 0, CROSS = 1, GAIN = 2, COS_BIAS = 3, SIN_CLIP = 4, COS_CLIP = 5;
    localparam [4:0] FAINT = 19, LOUD = 20;
    localparam [4:0] LAST = LOUD + 2;  // the phase table takes two ticks

    reg [4:0] step;
    reg [2:0] next_word;
    always @*
        case (step)
            IDLE: next_word = valid ? `SUBNYQ_BANK_CROSS : `SUBNYQ_BANK_SIN_BIAS;
            CROSS: next_word = `SUBNYQ_BANK_GAIN;
            GAIN: next_word = `SUBNYQ_BANK_COS_BIAS;
            COS_BIAS, SIN_CLIP: next_word = `SUBNYQ_BANK_CLIPPED_FROM;
            FAINT - 1: next_word = `SUBNYQ_BANK_FAINT_BELOW;
            FAINT: next_word = `SUBNYQ_BANK_LOUD_ABOVE;
            default: next_word = `SUBNYQ_BANK_SIN_BIAS;
        endcase

    (* ram_style = "block", no_rw_check *) reg [15:0] banks[0:15];
    reg signed [15:0] word;
    reg bank_in_use;
    wire idle = step == IDLE && !valid;

    always @(posedge clock) begin
        if (write && reg_address[5:4] == BANKS[5:4]) banks[reg_address[3:0]] <= write_data[15:0];
        if (idle) bank_in_use <= bank;
        word <= banks[{idle ? bank : bank_in_use, next_word}];

        step <= !run || idle || step == LAST ? IDLE : step + 1'd1;
        done <= run && step == LAST;
    end

    // Two multiply-adders in a row, which always run. Only the sum that meets COS_BIAS is used.
    reg signed [15:0] sin_bias;
    wire [31:0] partial;
    // verilator lint_off UNUSEDSIGNAL
    wire [31:0] corrected_sin;  // the low 9 bits are too fine to matter
    // verilator lint_on UNUSEDSIGNAL
    always @(posedge clock) sin_bias <= word;

    subnyq_multiply_add add_cross (
        .clock(clock),
        .a(cos),
        .b(word),
        .c({{2{sin_bias[15]}}, sin_bias, 14'd0}),
        .sum(partial)
    );

    subnyq_multiply_add add_gain (
        .clock(clock),
        .a(sin),
        .b(word),
        .c(partial),
        .sum(corrected_sin)
    );

    // The coarse range takes the sum three bits lower. Where that overflows, the top two bits
    // saturate, which is enough to keep the sample far outside any ring.
    reg coarse;
    always @(posedge clock) if (step == CROSS) coarse <= word[0];
    wire negative = corrected_sin[31];
    wire fits = corrected_sin[30:28] == {3{negative}};
    wire [18:0] coarse_sin = {fits ? corrected_sin[27] : !negative, corrected_sin[26:9]};

    reg x_from_word;
    reg x_wanted;
    always @(posedge clock) begin
        x_from_word <= step == GAIN;
        x_wanted <= step == CROSS || step == GAIN;
    end

    wire [15:0] angle;
    subnyq_cordic cordic (
        .clock(clock),
        .clear(step == IDLE),
        .add_x(x_wanted),
        .x_term(x_from_word ? word : cos),
        .add_y(x_from_word),
        .y_term({negative, coarse ? coarse_sin : corrected_sin[30:12]}),
        .phase(angle),
        .magnitude(magnitude)
    );

    subnyq_phase_table phase_table (
        .clock(clock),
        .write(write),
        .reg_address(reg_address),
        .write_data(write_data),
        .phase(angle),
        .corrected(phase)
    );

    // One comparator serves the four checks.
    wire [15:0] code = step[0] ? cos : sin;
    wire [15:0] size = step[4] ? magnitude : code ^ {16{code[15]}};
    wire reached = {size, step != LOUD} > {word, 1'b0};

    always @(posedge clock)
        case (step)
            SIN_CLIP: clipped <= reached;
            COS_CLIP: clipped <= clipped || reached;
            FAINT: faint <= !reached;
            LOUD: loud <= reached;
            default: ;
        endcase
endmodule

`default_nettype wire
