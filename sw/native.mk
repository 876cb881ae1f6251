# C for the build machine: once optimised, for the command, and once under sanitizers, for tests.
# Includes are written from the top of the tree, but within sw/lib, which must stand alone.

WARNINGS := -Wall -Wextra -Wshadow -Wconversion -Wstrict-prototypes -Werror
CFLAGS ?= -O2 -g
NATIVE_FLAGS := -std=c11 -D_GNU_SOURCE -I. -I$(GENERATED) $(WARNINGS)
NATIVE_LIBS := -lsndfile -lz -lmicrohttpd -lcjson -pthread -ldl -lm
# Those that the command opens only when it needs them.
LOADED_LIBS := -lmatio
SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all

LIB_SOURCES := $(wildcard sw/lib/*.c sw/lib/*/*.c)
NATIVE_SOURCES := $(LIB_SOURCES) \
	$(wildcard sw/client/*.c sw/host/*.c sw/host/*/*.c sim/*.c sim/*/*.c)
native_objects = $(patsubst %.c,$(BUILD)/objects/native/%.o,$(1))
sanitized_objects = $(patsubst %.c,$(BUILD)/objects/sanitized/%.o,$(1))

VERILOG_TO_C := -e 's/^`/\#/' -e "s/32'h/0x/"
REGISTERS_H := $(GENERATED)/registers.h
REGISTER_MAPS := $(wildcard rtl/core/*_registers.vh rtl/core/outputs/*.vh rtl/soc/*_registers.vh)
# Within the project, C uses the names without their prefix.
$(REGISTERS_H): $(REGISTER_MAPS)
	@mkdir -p $(@D)
	@sed $(VERILOG_TO_C) -e 's/define SUBNYQ_\([A-Z0-9_]* \)/define \1/' $^ > $@

$(BUILD)/objects/native/%.o: %.c | $(TOOLS) $(REGISTERS_H)
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(NATIVE_FLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/objects/sanitized/%.o: %.c | $(TOOLS) $(REGISTERS_H)
	@mkdir -p $(@D)
	@echo "CC $< (sanitized)"
	@$(CC) $(NATIVE_FLAGS) $(SANITIZE) -MMD -MP -c $< -o $@

NATIVE_ARCHIVE := $(BUILD)/objects/native/all.a
SANITIZED_ARCHIVE := $(BUILD)/objects/sanitized/all.a
$(NATIVE_ARCHIVE): $(call native_objects,$(NATIVE_SOURCES))
$(SANITIZED_ARCHIVE): $(call sanitized_objects,$(NATIVE_SOURCES))
$(NATIVE_ARCHIVE) $(SANITIZED_ARCHIVE):
	@rm -f $@ && $(AR) qcs $@ $^
