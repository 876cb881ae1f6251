# `make` builds build/subnyq. docs/development.md lists the other targets.
# Each folder's rules are in a .mk file beside its sources.

BUILD := build
GENERATED := $(BUILD)/generated
MAKEFLAGS += --no-builtin-rules --no-print-directory $(if $(filter 0,$(MAKELEVEL)),-j$(shell nproc))
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

.PHONY: all clean
all:

# Keeps the downloaded tools.
clean:
	rm -rf $(filter-out $(VENV) $(BUILD)/setup,$(wildcard $(BUILD)/*))

include sw/tools/setup.mk
include sw/native.mk
include $(wildcard sw/firmware/*.mk rtl/*.mk constraints/*.mk sim/*.mk sw/host/*.mk)
include $(wildcard sw/driver/*.mk rtl/export/*.mk examples/*.mk examples/*/*.mk)
include $(wildcard tests/*.mk tests/*/*.mk)
include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)
