# `make lint`. A file is passed through clang-tidy again only when its object file has changed.

PACKAGES_lint := clang-format clang-tidy
LINT_TOOLS := $(call debian,lint) $(call debian,test) $(call pypi,tests)
sources = $(shell find rtl sw sim constraints tests examples -name '$(1)')
RISCV_ONLY := $(wildcard sw/firmware/boot/*.c sw/firmware/core/*.c tests/riscv/*.c)
TIDY_SOURCES := $(filter-out $(RISCV_ONLY) examples/litex/%,$(call sources,*.c))
tidied = $(patsubst %,$(BUILD)/tidy/%.ok,$(1))

.PHONY: lint lint-format lint-tidy lint-python
lint: lint-format lint-tidy lint-python

lint-format: | $(LINT_TOOLS)
	@clang-format --dry-run -Werror $(call sources,*.[ch]) $(call sources,*.cpp)

# What only the core can run is read as RISC-V code, with the core's hardware.h.
lint-tidy: $(call tidied,$(TIDY_SOURCES)) | $(LINT_TOOLS) $(REGISTERS_H)
	@clang-tidy --quiet $(RISCV_ONLY) -- --target=riscv32 -march=rv32im -ffreestanding \
		$(FIRMWARE_INCLUDES) $(WARNINGS) 2>/dev/null
$(BUILD)/tidy/%.c.ok: %.c $(BUILD)/objects/native/%.o .clang-tidy | $(LINT_TOOLS)
	@echo "TIDY $<"
	@mkdir -p $(@D) && clang-tidy --quiet $< -- $(NATIVE_FLAGS) 2>/dev/null && touch $@
$(call native_objects,$(filter tests/%,$(TIDY_SOURCES))): | $(call debian,test)

lint-python: | $(LINT_TOOLS)
	$(PYTHON) -m ruff check .
	$(PYTHON) -m ruff format --check setup.py $(call sources,*.py)
	$(PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy setup.py \
		$(filter-out tests/%,$(call sources,*.py))
