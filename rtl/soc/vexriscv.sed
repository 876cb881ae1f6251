# Applied to a VexRiscv as it is taken from its package. The build then puts its name for @NAME@.

# These two registers read as zero, which saves 200 cells: mtval, where the RISC-V specification
# allows that, and the mask of the external interrupts, which are not wired.
/CsrPlugin_mtval <=/s/<=.*/<= 32'h0;/
/_zz_CsrPlugin_csrMapping_readDataInit <=/s/<=.*/<= 32'h0;/

# The data cache's four byte lanes become one memory, which takes two block RAMs and not four.
/reg \[7:0\] ways_0_data_symbol[123]/d
s/reg \[7:0\] ways_0_data_symbol0/reg [31:0] ways_0_data/
s/ways_0_data_symbol\([0-3]\)\(\[[A-Za-z_]*\]\)/ways_0_data\2[8*\1+:8]/

# The core with a data cache has its register file in LUTs, which are read after the clock's edge
# and not before it, since the address comes late. The core bypasses a word that the edge writes.
/dataCache_1/,$ {
    s/\[31:0\]\( *_zz_RegFilePlugin_regFile_port[01];\)/[4:0]\1/
    s/<= RegFilePlugin_regFile\[\(.*\)\];/<= \1;/
    s/= \(_zz_RegFilePlugin_regFile_port[01]\);/= RegFilePlugin_regFile[\1];/
}

# For the simulation's speed. No instruction can read these counters, and a public signal keeps
# Verilator from flattening the design.
/CsrPlugin_m\(cycle\|instret\) <=/d
s|/\* verilator public \*/||

# Modules and macros get a prefix, since the design around may have a VexRiscv of its own.
s/^module VexRiscv /module subnyq_@NAME@ /
s/^\(module\| \) \(Instruction\|Data\)Cache /\1 subnyq_@NAME@_\2Cache /
s/\(`\|`define \)\([A-Za-z0-9]*Enum_\)/\1SUBNYQ_@NAME@_\2/g

1i\
// VexRiscv, copyright (c) 2016 Spinal HDL contributors, under the MIT licence; altered for subnyq.\
`ifdef VERILATOR\
`verilator_config\
lint_off -file "*subnyq_@NAME@.v"\
`verilog\
`endif
