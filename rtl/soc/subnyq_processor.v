`default_nettype none
`include "subnyq_registers.vh"

// The core with its ROM and RAM, and its ports to the sample FIFO and the registers.
module subnyq_processor (
    input wire clock,
    input wire reset,
    input wire interrupt,

    output wire [$clog2(`SUBNYQ_FIFO_DEPTH)+1:0] fifo_address,  // in words
    input wire [31:0] fifo_data,                         // a tick later

    output wire [5:0] number,
    output wire write,
    output wire [31:0] write_data,
    output wire read,  // `register_data` is taken in this tick
    input wire [31:0] register_data
);
    localparam [31:0] ROM_BASE = `SUBNYQ_ROM_BASE, RAM_BASE = `SUBNYQ_RAM_BASE;
    localparam [31:0] FIFO_BASE = `SUBNYQ_FIFO_BASE, REG_BASE = `SUBNYQ_REG_BASE;
    localparam [1:0] ROM = ROM_BASE[31:30], RAM = RAM_BASE[31:30];
    localparam [1:0] FIFO = FIFO_BASE[31:30], REGISTERS = REG_BASE[31:30];
    localparam [2:0] BURST_GOES_ON = 3'b010;

    wire fetch_strobe, fetch_answer, data_strobe, data_write, data_answer, store, loaded;
    wire [2:0] fetch_cycle, data_cycle;
    wire [29:0] fetch_address, data_address;
    wire [3:0] bytes;
    // verilator lint_off UNUSEDSIGNAL
    wire [29:0] address;  // each region repeats
    // verilator lint_on UNUSEDSIGNAL
    wire [31:0] rom_data, ram_data;
    reg [31:0] read_data;

    // verilator lint_off PINCONNECTEMPTY
    VexRiscv core (
        .clk(clock),
        .reset(reset),
        .externalResetVector(ROM_BASE),
        .timerInterrupt(interrupt),
        .softwareInterrupt(1'b0),
        .externalInterruptArray(32'd0),

        .iBusWishbone_CYC(),
        .iBusWishbone_STB(fetch_strobe),
        .iBusWishbone_ACK(fetch_answer),
        .iBusWishbone_WE(),
        .iBusWishbone_ADR(fetch_address),
        .iBusWishbone_DAT_MISO(read_data),
        .iBusWishbone_DAT_MOSI(),
        .iBusWishbone_SEL(),
        .iBusWishbone_ERR(1'b0),
        .iBusWishbone_CTI(fetch_cycle),
        .iBusWishbone_BTE(),

        .dBusWishbone_CYC(),
        .dBusWishbone_STB(data_strobe),
        .dBusWishbone_ACK(data_answer),
        .dBusWishbone_WE(data_write),
        .dBusWishbone_ADR(data_address),
        .dBusWishbone_DAT_MISO(read_data),
        .dBusWishbone_DAT_MOSI(write_data),
        .dBusWishbone_SEL(bytes),
        .dBusWishbone_ERR(1'b0),
        .dBusWishbone_CTI(data_cycle),
        .dBusWishbone_BTE()
    );
    // verilator lint_on PINCONNECTEMPTY

    subnyq_bus bus (
        .clock(clock),
        .reset(reset),
        .fetch_strobe(fetch_strobe),
        .fetch_more(fetch_cycle == BURST_GOES_ON),
        .fetch_address(fetch_address),
        .fetch_answer(fetch_answer),
        .data_strobe(data_strobe),
        .data_more(data_cycle == BURST_GOES_ON),
        .data_write(data_write),
        .data_address(data_address),
        .data_answer(data_answer),
        .address(address),
        .store(store),
        .loaded(loaded)
    );

    subnyq_boot_rom rom (
        .clock(clock),
        .address(address[$clog2(`SUBNYQ_ROM_BYTES)-3:0]),
        .data(rom_data)
    );

    subnyq_ram ram (
        .clock(clock),
        .address(address[14:0]),
        .write(store && data_address[29:28] == RAM ? bytes : 4'd0),
        .write_data(write_data),
        .read_data(ram_data)
    );

    // Only the data bus reaches these, and never with a burst.
    assign fifo_address = data_address[$clog2(`SUBNYQ_FIFO_DEPTH)+1:0];
    assign number = data_address[5:0];
    assign write = store && data_address[29:28] == REGISTERS;

    reg [1:0] region;
    always @(posedge clock) region <= address[29:28];
    assign read = loaded && region == REGISTERS;

    always @*
        case (region)
            ROM: read_data = rom_data;
            RAM: read_data = ram_data;
            FIFO: read_data = fifo_data;
            REGISTERS: read_data = register_data;
        endcase
endmodule

`default_nettype wire
