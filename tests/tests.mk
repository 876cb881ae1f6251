# Other rule files add what their tests need to `test-programs` or `slow-test-programs`.

PACKAGES_test := libcmocka-dev sigrok-cli
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(wildcard tests/unit/test_*.c))
UNIT_OBJECTS := $(call sanitized_objects,$(wildcard tests/unit/*.c))
UNIT_HELPERS := $(filter-out $(BUILD)/objects/sanitized/tests/unit/test_%,$(UNIT_OBJECTS))
PYTEST := $(PYTHON) -m pytest tests -q -n auto --dist worksteal --durations 10 --tb=short $(PYTEST_FLAGS)

.PHONY: test test-slow test-programs slow-test-programs
test-programs: all $(UNIT_TESTS) | $(call pypi,tests) $(call debian,test)
slow-test-programs: test-programs

test: test-programs
	$(PYTEST) -m 'not slow'

test-slow: slow-test-programs
	$(PYTEST) -m slow

$(UNIT_OBJECTS): | $(call debian,test)
$(UNIT_TESTS): $(BUILD)/unit/%: $(BUILD)/objects/sanitized/tests/unit/%.o $(UNIT_HELPERS) \
		$(SANITIZED_ARCHIVE)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(SANITIZE) $^ -lcmocka $(NATIVE_LIBS) -o $@
