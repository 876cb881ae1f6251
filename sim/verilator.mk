# The Verilated boards: build/lib/subnyq/CONFIGURATION.so, and the same with -trace or -netlist.

VERILATOR ?= verilator
VERILATED := $(BUILD)/verilated
VERILATOR_INCLUDE = $(shell $(VERILATOR) --getenv VERILATOR_ROOT)/include
VERILATOR_RUNTIME := $(addprefix $(VERILATED)/,verilated.o verilated_threads.o)
gateware_library = $(patsubst %,$(BUILD)/lib/subnyq/%.so,$(1))
RTL_BUILDS := $(CONFIGURATIONS) $(CONFIGURATIONS:%=%-trace)
GATEWARE_LIBRARIES := $(call gateware_library,$(RTL_BUILDS))
all: $(GATEWARE_LIBRARIES)

comma := ,
space := $(subst ,, )
is = $(filter %-$(1),$(2))
stand_ins_of = $(wildcard sim/verilator/$(call board_of,$(1))/*.v)
open := (
close := )
overrides_of = \#($(subst $(space),$(comma),$(foreach pair,$(call parameters_of,$(1)),.$(subst =,$(open),$(pair))$(close))))

simulated_rtl_of = $(call stand_ins_of,$(1)) $(call rtl_of,$(1)) $(call board_file_of,$(1))
SIMULATED_HEADERS := $(RTL_HEADERS) $(wildcard sim/verilator/*.v?*) sim/verilator.mk $(TOOLS)

# Verilator's arguments for the module `board` of a configuration, and for its RTL but the core.
verilator_board = --top-module board --timescale 1ps/1ps -Isim/verilator \
	-DCLOCK_MHZ=$(call fact_of,$(1),CLOCK_MHZ) $(call stand_ins_of,$(1))
verilator_rtl = --default-language 1364-2005 '-DTOP_PARAMETERS=$(call overrides_of,$(1))' \
	$(RTL_INCLUDES) $(call adc_macro_of,$(1)) $(call verilator_board,$(1)) $(call rtl_of,$(1))
VERILATOR_FLAGS := --cc --prefix Vboard -O3 --x-assign fast --x-initial unique --output-split 0 \
	--no-skip-identical -fno-table
VERILATED_CXXFLAGS = -std=c++17 -fPIC -fvisibility=hidden -I. -isystem $(VERILATOR_INCLUDE) \
	-isystem $(VERILATOR_INCLUDE)/vltstd -DVM_COVERAGE=0 -DVM_SC=0

# verilate(arguments) leaves two files to compile: what runs each tick, and what runs once.
# Each signal gets a word of its own, since a load from a word stalls after a store to a part of it.
define verilate
	@echo "VERILATE $*"
	@rm -f $(@D)/Vboard* && mkdir -p $(@D)
	@$(VERILATOR) $(VERILATOR_FLAGS) --Mdir $(@D) $(1)
	@sed -i -E 's,^ *([CS]Data/|VL_(IN|OUT)8),alignas(4) &,' $(@D)/Vboard___024root.h
	@cd $(@D) && printf '#include "%s"\n' $$(ls Vboard*.cpp | grep -v Slow) > hot.cpp
	@cd $(@D) && printf '#include "%s"\n' Vboard*Slow.cpp > cold.cpp
endef

.SECONDEXPANSION:
.PRECIOUS: $(VERILATED)/%/hot.o $(VERILATED)/%/cold.o $(VERILATED)/%.o
$(RTL_BUILDS:%=$(VERILATED)/%/hot.cpp): $(VERILATED)/%/hot.cpp: $$(call simulated_rtl_of,$$*) \
		$$(call core_of,$$*) $(SIMULATED_HEADERS)
	$(call verilate,$(call verilator_rtl,$*) $(call core_of,$*) \
		$(if $(call is,trace,$*),--trace-fst -DTRACED))

# A tick is one huge function. More optimisation, or a profile, makes it slower: the compiler then
# keeps more values than it has registers for. `make bench-sim` shows the effect of a flag.
if_accepted = $(foreach flag,$(1),$(shell $(CXX) -Werror $(flag) -E -x c++ /dev/null > /dev/null 2>&1 \
	&& echo $(flag)))
TICK_CXXFLAGS = -O1 $(call if_accepted,-finline-functions -finline-small-functions -mbranch-cost=5 \
	--param=sccvn-max-alias-queries-per-access=20)

# The harness is compiled with the model, so that its calls can be inlined.
$(VERILATED)/%/hot.o: $(VERILATED)/%/hot.cpp sim/verilator/gateware.cpp sim/gateware.h sim/pins.h
	@echo "CXX $* (gateware)"
	@$(CXX) $(VERILATED_CXXFLAGS) -DCLOCK_MHZ=$(call fact_of,$*,CLOCK_MHZ) \
		$(if $(call is,trace,$*),-O0 -DVM_TRACE=1,$(TICK_CXXFLAGS) -DVM_TRACE=0) \
		-I$(<D) -include $< -c sim/verilator/gateware.cpp -o $@

$(VERILATED)/%/cold.o: $(VERILATED)/%/hot.cpp
	@$(CXX) $(VERILATED_CXXFLAGS) -O0 -c $(<D)/cold.cpp -o $@

$(VERILATED)/verilated.o $(VERILATED)/verilated_threads.o \
		$(VERILATED)/verilated_fst_c.o: $(TOOLS)
	@mkdir -p $(@D)
	@echo "CXX $(@F:.o=.cpp)"
	@$(CXX) $(VERILATED_CXXFLAGS) -O1 -c $(VERILATOR_INCLUDE)/$(@F:.o=.cpp) -o $@

verilated_objects = $(VERILATED)/$(1)/hot.o $(VERILATED)/$(1)/cold.o $(VERILATOR_RUNTIME) \
	$(if $(call is,trace,$(1)),$(VERILATED)/verilated_fst_c.o)
# Recent versions of Verilator want the system's LZ4 for traces.
link_gateware = @mkdir -p $(@D) && \
	$(CXX) -shared -Wl,--no-undefined,--as-needed $^ -lz -llz4 -pthread -o $@

$(BUILD)/lib/subnyq/%.so: $$(call verilated_objects,$$*)
	$(link_gateware)

.PHONY: lint-rtl $(addprefix lint-rtl-,$(CONFIGURATIONS))
lint: lint-rtl
lint-rtl: $(addprefix lint-rtl-,$(CONFIGURATIONS))
$(addprefix lint-rtl-,$(CONFIGURATIONS)): lint-rtl-%: $$(call core_of,$$*) $(BOOT_ROM) | $(TOOLS)
	@echo "LINT $*"
	@$(VERILATOR) --lint-only -Wall $(call verilator_rtl,$*) $<
