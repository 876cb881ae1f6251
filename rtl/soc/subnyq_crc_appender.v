`default_nettype none

// Keeps the CRC-32 (zlib's) of the bytes on their way to the UART, and gives its four bytes on
// request. In software that would be half the cost of a row, and 4 KiB of tables.
module subnyq_crc_appender (
    input wire clock,
    input wire reset,

    input wire send,    // strobe
    input wire is_crc,  // the next byte of the CRC takes the place of `data`
    input wire [7:0] data,
    output wire [7:0] sent
);
    localparam [31:0] POLYNOMIAL = 32'hEDB88320;  // reflected

    // What one byte adds to the remainder: an entry of the usual table.
    function [31:0] entry(input [7:0] index);
        integer step;
        begin
            entry = {24'd0, index};
            for (step = 0; step < 8; step = step + 1)
                entry = (entry >> 1) ^ (POLYNOMIAL & {32{entry[0]}});
        end
    endfunction

    // The remainder's complement. So it starts at 0, is sent as it stands, and is 0 again after that.
    reg [31:0] crc;
    assign sent = is_crc ? crc[7:0] : data;

    always @(posedge clock)
        if (reset) crc <= 0;
        else if (send) crc <= {{8{!is_crc}}, crc[31:8]} ^ entry(is_crc ? 8'd0 : ~crc[7:0] ^ data);
endmodule

`default_nettype wire
