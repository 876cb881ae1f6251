PACKAGES_formal := z3
slow-test-programs: | $(call debian,formal) $(FPGA_TOOLS)
