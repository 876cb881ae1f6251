`default_nettype none
`include "subnyq_outputs.vh"

// The controller outputs, and the fault pin. Every kind of output takes one curve.
module subnyq_outputs #(
    parameter CLOCK_MHZ = 24,
    parameter HAS_ABZ = 1,
    parameter HAS_SERIAL = 0,
    parameter HAS_PORT = 0
) (
    input wire clock,
    input wire reset,

    input wire write,  // of any register
    input wire [5:0] reg_address,
    input wire [31:0] write_data,
    output reg [31:0] read_data,  // REG_OUTPUTS

    input wire run,
    input wire wrap,  // the ADC samples at the fourth clock edge after this strobe rises
    input wire trusted,

    input wire measured,  // see the extrapolator
    input wire [15:0] phase,
    input wire has_signal,
    input wire [8:0] head,

    output wire fault,

    output wire port_valid,
    output wire [47:0] port_position,
    output wire [31:0] port_velocity,
    output wire [15:0] port_status,

    output wire out_a,
    output wire out_b,
    output wire out_z,
    // verilator lint_off UNUSEDSIGNAL
    // A build leaves the signals unused of each kind of output that it lacks.
    input wire mark,  // synchronised
    input wire serial_clock,  // straight from the pin
    output wire serial_data
);
    wire [47:0] position, origin;
    wire [35:0] travel;
    wire [31:0] speed;
    wire [2:0] flags;
    wire probe, drafted, unconfirmed;
    // verilator lint_on UNUSEDSIGNAL
    wire on, fresh, refused, out_of_step, overspeed, overrun;
    // With no output, nothing depends on the extrapolator, and synthesis leaves it out.
    localparam HAS_CURVE = HAS_ABZ != 0 || HAS_SERIAL != 0 || HAS_PORT != 0;
    wire error = !trusted || (HAS_CURVE && on && (!fresh || flags[`SUBNYQ_CURVE_ERROR_BIT]));

    subnyq_extrapolator extrapolator (
        .clock(clock),
        .reset(reset),
        .write(write),
        .reg_address(reg_address),
        .write_data(write_data),
        .run(run),
        .wrap(wrap),
        .measured(measured),
        .phase(phase),
        .has_signal(has_signal),
        .head(head),
        .on(on),
        .position(position),
        .fresh(fresh),
        .refused(refused),
        .flags(flags),
        .probe(probe),
        .drafted(drafted),
        .unconfirmed(unconfirmed),
        .travel(travel),
        .origin(origin),
        .speed(speed)
    );

    generate
        if (HAS_ABZ != 0) begin : with_abz
            subnyq_quadrature #(
                .CLOCK_MHZ(CLOCK_MHZ)
            ) quadrature (
                .clock(clock),
                .reset(reset),
                .write(write),
                .reg_address(reg_address),
                .write_data(write_data),
                .position(position[31:0]),
                .fresh(fresh),
                .hold(flags[`SUBNYQ_CURVE_HOLD_BIT]),
                .mark(mark),
                .a(out_a),
                .b(out_b),
                .z(out_z),
                .out_of_step(out_of_step),
                .overspeed(overspeed),
                .overrun(overrun)
            );
        end else begin : without_abz
            assign {out_a, out_b, out_z, out_of_step, overspeed, overrun} = 0;
        end

        if (HAS_SERIAL != 0) begin : with_serial
            subnyq_serial_port serial_port (
                .clock(clock),
                .reset(reset),
                .write(write),
                .reg_address(reg_address),
                .write_data(write_data[28:0]),
                .position(position),
                .error(error),
                .warning(flags[`SUBNYQ_CURVE_WARNING_BIT]),
                .serial_clock(serial_clock),
                .serial_data(serial_data)
            );
        end else begin : without_serial
            assign serial_data = 1;
        end

        if (HAS_PORT != 0) begin : with_port
            subnyq_position_port position_port (
                .clock(clock),
                .reset(reset),
                .write(write),
                .reg_address(reg_address),
                .write_data(write_data[15:0]),
                .measured(measured),
                .probe(probe),
                .drafted(drafted),
                .unconfirmed(unconfirmed),
                .travel(travel),
                .origin(origin),
                .speed(speed),
                .fresh(fresh),
                .error(error),
                .valid(port_valid),
                .position(port_position),
                .velocity(port_velocity),
                .status(port_status)
            );
        end else begin : without_port
            assign {port_valid, port_position, port_velocity} = 0;
            assign port_status = 16'd1 << `SUBNYQ_PORT_UNSURE_BIT;
        end
    endgenerate

    // Registered, so that the pin cannot glitch. It shows a fault before the clock has started.
    reg fault_n;
    initial fault_n = 0;
    always @(posedge clock) fault_n <= !reset && !error && !out_of_step;
    assign fault = !fault_n;

    always @* begin
        read_data = 0;
        read_data[`SUBNYQ_OUTPUTS_OVERSPEED_BIT] = overspeed;
        read_data[`SUBNYQ_OUTPUTS_OVERRUN_BIT] = overrun;
        read_data[`SUBNYQ_OUTPUTS_REFUSED_BIT] = HAS_CURVE && refused;
    end
endmodule

`default_nettype wire
