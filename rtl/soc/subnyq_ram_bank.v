`default_nettype none

// One single-port memory of `subnyq_ram`. A write leaves `read_data` as it was.
module subnyq_ram_bank #(
    parameter WORDS = 16384,
    parameter PRELOADED = 0,
    parameter FILE = ""
) (
    input wire clock,
    input wire [$clog2(WORDS)-1:0] address,
    input wire [3:0] write,
    input wire [31:0] write_data,
    output reg [31:0] read_data
);
    (* no_rw_check *) reg [31:0] words[0:WORDS-1];

    generate
        if (PRELOADED != 0) begin : preloaded
            initial $readmemh(FILE, words);
        end
    endgenerate

    always @(posedge clock)
        if (write == 0) read_data <= words[address];
        else begin
            if (write[0]) words[address][7:0] <= write_data[7:0];
            if (write[1]) words[address][15:8] <= write_data[15:8];
            if (write[2]) words[address][23:16] <= write_data[23:16];
            if (write[3]) words[address][31:24] <= write_data[31:24];
        end
endmodule

`default_nettype wire
