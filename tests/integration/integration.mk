# `make test-integration`: the example designs, other people's tools, the package, and the newest
# Verilator. It is too long for .ci/run.

NEWEST_VERILATOR ?= $(BUILD)/setup/verilator/bin/verilator
MICROMAMBA ?= micromamba

$(BUILD)/setup/verilator/bin/verilator:
	@command -v $(MICROMAMBA) > /dev/null || { echo "$(MICROMAMBA) is missing. Get it from" \
		"conda-forge, or name a recent Verilator with NEWEST_VERILATOR=" >&2; exit 1; }
	$(MICROMAMBA) create --yes --quiet --prefix $(abspath $(BUILD)/setup/verilator) \
		--override-channels --channel conda-forge verilator

.PHONY: test-integration test-other-tools test-newest-verilator
test-integration: $(DESIGNS:%=%-sim) $(DESIGNS:%=%-timing) test-other-tools test-newest-verilator

test-other-tools: $(EXPORTED) package $(call pypi,tests/integration) \
		| $(NEWEST_VERILATOR) $(FPGA_TOOLS) $(call pypi,tests)
	NEWEST_VERILATOR=$(abspath $(NEWEST_VERILATOR)) $(PYTHON) -m pytest \
		tests/integration/other_tools.py -q -rP --tb=short $(PYTEST_FLAGS)

# A second build, beside the first. The tests of the gateware and the co-simulations then run on it.
test-newest-verilator: | $(NEWEST_VERILATOR) $(call pypi,sw/tools) $(call pypi,tests)
	$(MAKE) BUILD=$(BUILD)/newest VENV=$(VENV) VERILATOR=$(abspath $(NEWEST_VERILATOR)) \
		lint-rtl test-programs
	SUBNYQ_BUILD=$(BUILD)/newest $(PYTHON) -m pytest tests/test_cosim.py tests/test_rtl.py \
		tests/test_sim.py -m 'not slow' -q -n auto --tb=short $(PYTEST_FLAGS)
