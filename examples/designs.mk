# Rules for the example designs, which use nothing but the exported folder. For each NAME:
#   make NAME-sim      runs its test bench
#   make NAME-timing   places and routes it on an ECP5, and fails unless it meets its clock
# A design sets NAME_TOP, NAME_RTL, NAME_BENCH and NAME_PART, and NAME_DATA for $readmemh's files.

DESIGNS := two-axes litex
DESIGN_MHZ := 48
DESIGNS_DIR := $(BUILD)/examples
exported_rtl = $$(sed 's|^|$(EXPORT)/|' $(EXPORTED))

# simulate(top, sources) builds the program $@ from the exported folder.
define simulate
	@echo "VERILATE $(1)"
	@rm -rf $(@D)/objects && mkdir -p $(@D)
	@MAKEFLAGS= $(VERILATOR) --binary -O3 --timescale 1ns/1ps --Mdir $(@D)/objects \
		-o ../$(@F) -MAKEFLAGS 'CXX=$(CXX) LINK=$(CXX) AR=$(AR)' -I$(EXPORT) -F $(EXPORTED) \
		$(EXPORT)/bench/*.v $(2) --top-module $(1) > $(@D)/verilator.log
endef

lint_bench = $(VERILATOR) --lint-only --timing -Wall --timescale 1ns/1ps -I$(EXPORT) \
	-F $(EXPORTED) $(EXPORT)/bench/*.v $(2) --top-module $(1)
bench_of = $(basename $(notdir $($(1)_BENCH)))

.PHONY: $(DESIGNS:%=lint-%) $(DESIGNS:%=%-sim) $(DESIGNS:%=%-timing)
.PRECIOUS: $(DESIGNS_DIR)/%/netlist.json $(DESIGNS_DIR)/%/report.json
.SECONDEXPANSION:
$(DESIGNS:%=$(DESIGNS_DIR)/%/bench): $(DESIGNS_DIR)/%/bench: $$($$*_RTL) $$($$*_BENCH) $(EXPORTED)
	$(call simulate,$(call bench_of,$*),$($*_RTL) $($*_BENCH))

lint: $(DESIGNS:%=lint-%)
$(DESIGNS:%=lint-%): lint-%: $$($$*_RTL) $(EXPORTED)
	@echo "LINT $*"
	@$(call lint_bench,$(call bench_of,$*),$($*_RTL) $($*_BENCH))

test-slow: $(DESIGNS:%=%-sim)
$(DESIGNS:%=%-sim): %-sim: $(DESIGNS_DIR)/%/bench
	@$(if $($*_DATA),cp $($*_DATA) $(<D) &&) cd $(<D) && ./bench

$(DESIGNS_DIR)/%/netlist.json: $$($$*_RTL) $(EXPORTED) | $(FPGA_TOOLS)
	@echo "YOSYS $* (see $(@D)/yosys.log)"
	@mkdir -p $(@D)
	@$(YOSYS) -q -l $(@D)/yosys.log -w 'no driver|Resizing' \
		-p "read_verilog -defer $$(echo $(exported_rtl)) $(filter %.v,$($*_RTL))" \
		-p 'synth_ecp5 -top $($*_TOP) -json $@'

$(DESIGNS_DIR)/%/report.json: $(DESIGNS_DIR)/%/netlist.json
	@echo "NEXTPNR $* (see $(@D)/nextpnr.log)"
	@$(NEXTPNR_ecp5) --$($*_PART) --package CABGA381 --speed 6 --freq $(DESIGN_MHZ) --json $< \
		--seed $(SEED) --quiet --log $(@D)/nextpnr.log --report $@ --timing-allow-fail

$(DESIGNS:%=%-timing): %-timing: $(DESIGNS_DIR)/%/report.json
	@python3 constraints/summary.py --clock-mhz $(DESIGN_MHZ) --must-close 1 $<
