# The firmware compiled natively against mock registers, under ASan and UBSan.

MOCKED_SOURCES := $(filter-out %/main.c,$(FIRMWARE_SOURCES)) $(wildcard tests/firmware/mock*.c)
MOCKED_TESTS := $(patsubst tests/%.c,$(BUILD)/%,$(wildcard tests/firmware/test_*.c))
MOCKED_OBJECTS := $(call sanitized_objects,$(MOCKED_SOURCES))

$(foreach tree,objects/native objects/sanitized tidy,$(BUILD)/$(tree)/sw/firmware/% \
	$(BUILD)/$(tree)/tests/firmware/%): NATIVE_FLAGS += -Itests/firmware

test-programs: $(MOCKED_TESTS)
$(call sanitized_objects,$(wildcard tests/firmware/*.c)): | $(call debian,test)
$(MOCKED_TESTS): $(BUILD)/%: $(BUILD)/objects/sanitized/tests/%.o $(MOCKED_OBJECTS) \
		$(call sanitized_objects,tests/firmware/fresh.c) $(SANITIZED_ARCHIVE)
	@echo "LD $@"
	@$(CC) $(SANITIZE) $^ -lcmocka $(NATIVE_LIBS) -o $@

$(BUILD)/fuzz/fuzz_board: $(patsubst %.c,$(BUILD)/objects/fuzz/%.o,$(MOCKED_SOURCES))
$(patsubst %.c,$(BUILD)/objects/fuzz/%.o,$(MOCKED_SOURCES)): FUZZ_FLAGS += -Itests/firmware
