# `make fuzz-NAME` runs tests/fuzz/fuzz_NAME.c under libFuzzer, ASan and UBSan, starting from
# tests/fuzz/seeds/NAME and what earlier runs found. `make fuzz` runs them all.

PACKAGES_fuzz := clang libclang-rt-14-dev
FUZZ_CC ?= clang
FUZZ_SECONDS ?= 600
FUZZ_FLAGS := $(filter-out $(WARNINGS),$(NATIVE_FLAGS)) $(SANITIZE)
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZERS := $(addprefix $(BUILD)/fuzz/fuzz_,$(FUZZ_NAMES))
FUZZ_ARCHIVE := $(BUILD)/objects/fuzz/all.a
fuzz_objects = $(patsubst %.c,$(BUILD)/objects/fuzz/%.o,$(1))

$(BUILD)/objects/fuzz/%.o: %.c | $(TOOLS) $(call debian,fuzz) $(REGISTERS_H)
	@mkdir -p $(@D)
	@echo "CC $< (fuzzing)"
	@$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

# libFuzzer brings its own main().
$(FUZZ_ARCHIVE): $(call fuzz_objects,$(filter-out sw/host/commands/%,$(NATIVE_SOURCES)))
	@rm -f $@ && $(AR) qcs $@ $^

# A harness that needs more objects adds them as prerequisites, through fuzz_objects.
$(FUZZERS): $(BUILD)/fuzz/%: $(BUILD)/objects/fuzz/tests/fuzz/%.o $(FUZZ_ARCHIVE)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(FUZZ_CC) $(SANITIZE) -fsanitize=fuzzer $(filter %.o,$^) $(FUZZ_ARCHIVE) $(NATIVE_LIBS) -o $@

.PHONY: fuzz $(addprefix fuzz-,$(FUZZ_NAMES))
fuzz: $(addprefix fuzz-,$(FUZZ_NAMES))

$(addprefix fuzz-,$(FUZZ_NAMES)): fuzz-%: $(BUILD)/fuzz/fuzz_%
	@mkdir -p $(BUILD)/fuzz/corpus/$*
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=60 -close_fd_mask=3 -print_final_stats=1 \
		-artifact_prefix=$(BUILD)/fuzz/$*- $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
		$(BUILD)/fuzz/corpus/$* $(wildcard tests/fuzz/seeds/$*)

slow-test-programs: $(FUZZERS)

# The reader starts from the shapes that its tests use.
fuzz-reader: $(BUILD)/fuzz/reader-seeded
$(BUILD)/fuzz/reader-seeded: tests/saved_files.py tests/saved_arrays.py | $(call pypi,tests)
	@mkdir -p $(@D)/corpus/reader
	$(foreach script,$^,$(PYTHON) $(script) $(@D)/corpus/reader &&) touch $@
