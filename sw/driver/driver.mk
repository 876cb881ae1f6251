# The driver for a user's own processor. It is built here only to be tested and linted.

CORE_REGISTERS_H := $(GENERATED)/subnyq_registers.h
$(CORE_REGISTERS_H): rtl/core/subnyq_registers.vh rtl/core/outputs/subnyq_outputs.vh
	@mkdir -p $(@D)
	@sed $(VERILOG_TO_C) $^ > $@

DRIVER_USERS := sw/driver/subnyq_core.c tests/unit/test_driver.c
DRIVER_OBJECTS := $(call native_objects,$(DRIVER_USERS)) $(call sanitized_objects,$(DRIVER_USERS))
$(DRIVER_OBJECTS) $(DRIVER_USERS:%=$(BUILD)/tidy/%.ok): private NATIVE_FLAGS += -Isw/lib
$(DRIVER_OBJECTS): | $(CORE_REGISTERS_H)
$(BUILD)/unit/test_driver: $(call sanitized_objects,sw/driver/subnyq_core.c)
