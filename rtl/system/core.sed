# Applied to the core's Verilog, as it is taken from its package.

# These two registers read as zero, which saves 200 cells: mtval, where the RISC-V specification
# allows that, and the mask of the external interrupts, which are not wired.
/CsrPlugin_mtval <=/s/<=.*/<= 32'h0;/
/_zz_CsrPlugin_csrMapping_readDataInit <=/s/<=.*/<= 32'h0;/

# For the simulation's speed. No instruction can read these counters, and a public signal keeps
# Verilator from flattening the design.
/CsrPlugin_m\(cycle\|instret\) <=/d
s|/\* verilator public \*/||
