`default_nettype none
`include "subnyq_registers.vh"
`include "subnyq_soc_registers.vh"

// The VexRiscv with its ROM and RAM, and its port to the sample FIFO and the registers.
module subnyq_processor #(
    parameter FAST_CORE = 0,
    parameter HAS_BURST = 1,
    parameter HAS_FLASH = 1,
    parameter FIRMWARE_FILE = "",
    parameter SETTINGS_FILE = ""
) (
    input wire clock,
    input wire reset,
    input wire irq,

    // Wishbone with the timing of subnyq_core, so there is no need to wait for an answer.
    output wire port_strobe,
    output wire port_write,
    output wire [`SUBNYQ_ADDRESS_BITS-1:0] port_address,
    output wire [31:0] write_data,
    input wire [31:0] port_data
);
    localparam [31:0] ROM_BASE = `SUBNYQ_ROM_BASE, RAM_BASE = `SUBNYQ_RAM_BASE;
    localparam [31:0] FIFO_BASE = `SUBNYQ_FIFO_BASE, REG_BASE = `SUBNYQ_REG_BASE;
    localparam [1:0] ROM = ROM_BASE[31:30], RAM = RAM_BASE[31:30];
    localparam [1:0] FIFO = FIFO_BASE[31:30], REGISTERS = REG_BASE[31:30];
    localparam [2:0] BURST_GOES_ON = 3'b010;

    wire fetch_strobe, fetch_answer, data_strobe, data_write, data_answer, store;
    wire [2:0] fetch_cycle, data_cycle;
    wire [29:0] fetch_address, data_address;
    wire [3:0] bytes;
    // verilator lint_off UNUSEDSIGNAL
    wire [29:0] address;  // each region repeats
    // verilator lint_on UNUSEDSIGNAL
    wire [31:0] rom_data, ram_data;
    reg [31:0] read_data;

    generate
        if (FAST_CORE != 0) begin : standard
            subnyq_VexRiscv cpu (
`include "subnyq_vexriscv_ports.vh"
            );
        end else begin : lite
            subnyq_VexRiscv_Lite cpu (
`include "subnyq_vexriscv_ports.vh"
            );
        end
    endgenerate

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
        .store(store)
    );

    generate
        if (HAS_FLASH != 0) begin : boot
            subnyq_boot_rom rom (
                .clock(clock),
                .address(address[$clog2(`SUBNYQ_ROM_BYTES)-3:0]),
                .data(rom_data)
            );
        end else begin : settings
            subnyq_settings_rom #(
                .FILE(SETTINGS_FILE)
            ) rom (
                .clock(clock),
                .address(address[$clog2(`SUBNYQ_ROM_BYTES)-3:0]),
                .data(rom_data)
            );
        end
    endgenerate

    // With the standard core's caches, the whole RAM is one block too many for an ECP5 25F.
    subnyq_ram #(
        .BYTES(HAS_BURST != 0 ? `SUBNYQ_RAM_BYTES : `SUBNYQ_PROGRAM_RAM_BYTES),
        .HAS_TAIL(HAS_BURST != 0 && FAST_CORE != 0),
        .PRELOADED(HAS_FLASH == 0),
        .FILE(FIRMWARE_FILE)
    ) ram (
        .clock(clock),
        .address(address[14:0]),
        .write(store && data_address[29:28] == RAM ? bytes : 4'd0),
        .write_data(write_data),
        .read_data(ram_data)
    );

    // Only the data bus reaches the port, and never with a burst.
    wire to_fifo = data_address[28] == FIFO[0];
    assign port_strobe = data_strobe && data_address[29] == REGISTERS[1];
    assign port_write = data_write;
    assign port_address = {to_fifo, data_address[`SUBNYQ_ADDRESS_BITS-2:0]};

    reg [1:0] region;
    always @(posedge clock) region <= address[29:28];

    always @*
        case (region)
            ROM: read_data = rom_data;
            RAM: read_data = ram_data;
            FIFO, REGISTERS: read_data = port_data;
        endcase
endmodule

`default_nettype wire
