`default_nettype none

// The pins of two AD7476A on one CS and SCLK. They are watched at the clock's falling edge, so each
// bit is ready for the next rising one.
module subnyq_ad7476a_model (
    input wire clock,
    input wire cs_n,
    input wire sclk,
    output wire [1:0] data,

    output wire convert,  // strobe; `sin` and `cos` follow
    // verilator lint_off UNUSEDSIGNAL
    input wire [15:0] sin,  // the part has 12 bits
    input wire [15:0] cos
    // verilator lint_on UNUSEDSIGNAL
);
    reg cs_n_before, sclk_before;
    reg [3:0] place;
    wire [15:0] sin_frame = {4'd0, !sin[15], sin[14:4]};
    wire [15:0] cos_frame = {4'd0, !cos[15], cos[14:4]};

    assign convert = cs_n_before && !cs_n;
    assign data = cs_n ? 2'b11 : {cos_frame[place], sin_frame[place]};

    always @(posedge clock) cs_n_before <= cs_n;
    always @(negedge clock) begin
        sclk_before <= sclk;
        if (cs_n) place <= 15;
        else if (sclk_before && !sclk) place <= place - 1'd1;
    end
endmodule

`default_nettype wire
