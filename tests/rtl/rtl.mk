# Tests of the gateware alone. Those in C work a board whose core is the puppet of this folder.

PUPPET_CONFIGURATIONS := $(foreach board,$(BOARDS),$(addprefix $(board)-,$(ADCS)))
RTL_TESTS := $(patsubst tests/rtl/%.c,$(BUILD)/rtl/%,$(wildcard tests/rtl/test_*.c))
test-programs: $(RTL_TESTS) $(PUPPET_CONFIGURATIONS:%=$(BUILD)/rtl/%-puppet.so)
slow-test-programs: $(BUILD)/rtl/sweep \
	$(call gateware_library,icebreaker-ad7476a-netlist ulx3s-ad7380-netlist)

.SECONDEXPANSION:
$(CONFIGURATIONS:%=$(VERILATED)/%-puppet/hot.cpp): $(VERILATED)/%-puppet/hot.cpp: \
		$$(call simulated_rtl_of,$$*) tests/rtl/VexRiscv.v tests/rtl/puppet.h \
		$(SIMULATED_HEADERS)
	$(call verilate,$(call verilator_rtl,$*) tests/rtl/VexRiscv.v \
		-DPUPPET=subnyq_$(call fact_of,$*,CORE))

$(BUILD)/rtl/%.so: $$(call verilated_objects,$$*)
	$(link_gateware)

$(call sanitized_objects,$(wildcard tests/rtl/*.c)): | $(call debian,test)
$(RTL_TESTS): $(BUILD)/rtl/%: $(call sanitized_objects,tests/rtl/%.c tests/rtl/jig.c) \
		$(SANITIZED_ARCHIVE)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(SANITIZE) $^ -lcmocka $(NATIVE_LIBS) -o $@

$(BUILD)/rtl/sweep: tests/rtl/sweep.cpp \
		$(patsubst %,rtl/core/subnyq_%.v,measure cordic phase_table multiply_add) \
		$(call native_objects,sw/lib/signal/phase.c) $(VERILATOR_RUNTIME) $(REGISTERS_H)
	@echo "CXX $<"
	@rm -rf $(VERILATED)/sweep && mkdir -p $(@D)
	@$(VERILATOR) --cc -O3 --prefix Vmeasure --Mdir $(VERILATED)/sweep $(RTL_INCLUDES) \
		$(filter %.v,$^)
	@$(CXX) $(VERILATED_CXXFLAGS) -O2 -I$(GENERATED) -I$(VERILATED)/sweep \
		$$(printf -- '-include %s ' $(VERILATED)/sweep/*.cpp) $< $(filter %.o,$^) -pthread -o $@

RAM_CHECK := $(BUILD)/rtl/ram_check.bin
test-programs slow-test-programs: $(RAM_CHECK) $(BUILD)/rtl/test_ram
# It jumps only by distances, so it runs at any address.
$(FIRMWARE_DIR)/ram_check.elf: $(call riscv_objects,tests/rtl/ram_check.S)
	@$(RISCV)gcc $(RISCV_ARCH) -nostdlib $< -o $@

$(RAM_CHECK): $(FIRMWARE_DIR)/ram_check.raw sw/firmware/pack.py
	@mkdir -p $(@D)
	@python3 sw/firmware/pack.py image $< $@
