`default_nettype none
`include "subnyq_outputs.vh"

// A BiSS-C or SSI slave. The controller's clock is sampled, so each half of it must last three
// ticks, and data follows a rising edge by two to three. The word and its flags are latched
// together, in one tick.
module subnyq_serial_port (
    input wire clock,
    input wire reset,

    input wire write,
    input wire [5:0] reg_address,
    input wire [28:0] write_data,

    input wire [47:0] position,
    input wire error,
    input wire warning,

    input wire serial_clock,  // straight from the pin
    output reg serial_data
);
    // Each but the first and last is named for what the next rising edge does.
    localparam [3:0] IDLE = 0, LATCH = 1, ACKNOWLEDGE = 2, START = 3, CONTROL = 4, WORD = 5;
    localparam [3:0] ERROR = 6, WARNING = 7, CRC = 8, STOP = 9, AWAIT_TIMEOUT = 10;
    localparam [5:0] CRC_POLYNOMIAL = 6'h03, CRC_BITS = 6;

    reg on, ssi, gray, with_error, with_warning;
    reg [5:0] first, last;
    reg [11:0] timeout;
    wire configured = write && reg_address == `SUBNYQ_REG_SERIAL;

    always @(posedge clock) begin
        if (configured) begin
            first <= write_data[`SUBNYQ_SERIAL_FIRST_LSB+:6];
            last <= write_data[`SUBNYQ_SERIAL_LAST_LSB+:6];
            timeout <= write_data[`SUBNYQ_SERIAL_TIMEOUT_LSB+:12];
            on <= write_data[`SUBNYQ_SERIAL_ON_BIT];
            ssi <= write_data[`SUBNYQ_SERIAL_SSI_BIT];
            gray <= write_data[`SUBNYQ_SERIAL_GRAY_BIT];
            with_error <= write_data[`SUBNYQ_SERIAL_ERROR_BIT];
            with_warning <= write_data[`SUBNYQ_SERIAL_WARNING_BIT];
        end
        if (reset) on <= 0;
    end

    wire level;
    subnyq_synchroniser clock_input (
        .clock(clock),
        .raw(serial_clock),
        .settled(level)
    );

    reg [3:0] state;
    reg [47:0] word;
    reg [5:0] place, crc;
    reg [11:0] quiet_ticks;
    reg level_before, latch, word_error, word_warning, word_bit, bit_before, timed_out;
    wire rise = level && !level_before;
    wire fall = !level && level_before;

    reg sent;
    reg [3:0] next;
    wire [3:0] after_flags = ssi ? STOP : CRC;
    always @*
        case (state)
            LATCH: {sent, next} = {1'b1, ACKNOWLEDGE};
            ACKNOWLEDGE: {sent, next} = {1'b0, START};
            START: {sent, next} = {1'b1, CONTROL};
            CONTROL: {sent, next} = {1'b0, WORD};
            WORD: begin
                sent = word_bit ^ (gray && bit_before);
                next = place != last ? WORD : with_error ? ERROR : after_flags;
            end
            // BiSS has these two active low, and SSI active high.
            ERROR: {sent, next} = {word_error == ssi, with_warning ? WARNING : after_flags};
            WARNING: {sent, next} = {word_warning == ssi, after_flags};
            CRC: {sent, next} = {!crc[5], place[2:0] == 0 ? STOP : CRC};
            STOP: {sent, next} = {1'b0, ssi ? WORD : AWAIT_TIMEOUT};
            default: {sent, next} = {serial_data, state};
        endcase

    always @(posedge clock) begin
        level_before <= level;
        latch <= ssi ? state == IDLE && fall : state == LATCH && rise;
        if (latch) {word, word_error, word_warning} <= {position, error, warning};
        if (on) word_bit <= word[place];

        if (rise) begin
            {serial_data, state} <= {sent, next};
            crc <= {crc[4:0], 1'b0} ^ (state != CRC && crc[5] != sent ? CRC_POLYNOMIAL : 6'd0);
            bit_before <= word_bit;
            if (state == WORD || state == CRC) place <= place - 1'd1;
            if (state == WARNING) place <= CRC_BITS - 1'd1;
            // SSI repeats the word if the clock goes on. It is old by then.
            if (state == STOP) word_error <= 1;
        end
        if (state == IDLE || state == CONTROL || (state == STOP && rise))
            {place, crc, bit_before} <= {first, 6'd0, 1'b0};

        quiet_ticks <= rise || fall || configured || !on ? 0 : quiet_ticks + 1'd1;
        timed_out <= quiet_ticks == timeout && !rise && !fall;
        if (timed_out && !rise && !fall) {serial_data, state} <= {1'b1, IDLE};
        if (fall && state == IDLE) state <= ssi ? WORD : LATCH;
        // Joining a frame in its middle would send a shifted word.
        if (configured || !on) {serial_data, state} <= {1'b1, AWAIT_TIMEOUT};
    end
endmodule

`default_nettype wire
