# Each test_*.c here is a cmocka program on the simulated board; the other files serve them all.

COSIM_TESTS := $(patsubst tests/cosim/%.c,$(BUILD)/cosim/%,$(wildcard tests/cosim/test_*.c))
COSIM_OBJECTS := $(call sanitized_objects,$(wildcard tests/cosim/*.c))
COSIM_HELPERS := $(filter-out $(BUILD)/objects/sanitized/tests/cosim/test_%,$(COSIM_OBJECTS))

test-programs: $(COSIM_TESTS)

$(COSIM_OBJECTS): | $(call debian,test)
$(COSIM_TESTS): $(BUILD)/cosim/%: $(BUILD)/objects/sanitized/tests/cosim/%.o $(COSIM_HELPERS) \
		$(SANITIZED_ARCHIVE)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(SANITIZE) $^ -lcmocka $(NATIVE_LIBS) -o $@
