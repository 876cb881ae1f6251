`default_nettype none

// Exchanges one byte in SPI mode 0, at 20 MHz or less. `start` must wait until not `busy`.
//
// MISO is taken by the edge that drives SCK low, which leaves the flash a whole SCK period.
module subnyq_flash_port #(
    parameter CLOCK_MHZ = 24
) (
    input wire clock,
    input wire reset,

    input wire start,
    input wire [7:0] sent,
    output reg [7:0] received,
    output reg busy,

    output wire sck,
    output wire mosi,
    input wire miso
);
    localparam SCK_BIT = $clog2((CLOCK_MHZ + 39) / 40);

    reg [SCK_BIT+3:0] step;
    assign sck = step[SCK_BIT];
    assign mosi = received[7];

    always @(posedge clock) begin
        if (start) received <= sent;
        else if (&step[SCK_BIT:0]) received <= {received[6:0], miso};

        if (reset) {busy, step} <= 0;
        else if (start) busy <= 1;
        else if (busy) {busy, step} <= {busy, step} + 1'd1;
    end
endmodule

`default_nettype wire
