# The exported folder, and a test bench of subnyq_system that is built from it.

PACKAGES_export := iverilog
SYSTEM_BENCH := $(BUILD)/system-bench/bench
test-programs: $(EXPORTED) | $(call debian,export)
slow-test-programs: $(SYSTEM_BENCH)

$(SYSTEM_BENCH): tests/export/system_bench.v $(EXPORTED)
	$(call simulate,system_bench,$<)

.PHONY: lint-benches
lint: lint-benches
lint-benches: $(EXPORTED)
	@echo "LINT benches"
	@$(call lint_bench,subnyq_bench)
	@$(call lint_bench,system_bench,tests/export/system_bench.v)
