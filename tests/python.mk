# The Python package: `make wheel` builds it as pip would, and the tests import it from there.

PYTHON_SITE := $(BUILD)/python/site
PYTHON_PACKAGE := $(PYTHON_SITE)/subnyq/__init__.py
PYTHON_INPUTS := pyproject.toml setup.py \
	$(shell find sw/python sw/lib sw/client sw/host -name '*.[ch]' -o -name '*.def' -o -name '*.py')

$(PYTHON_PACKAGE): $(PYTHON_INPUTS) | $(call pypi,tests)
	@echo "WHEEL $(BUILD)/python"
	@rm -rf $(BUILD)/python
	@$(PYTHON) -m pip wheel --quiet --disable-pip-version-check --no-build-isolation --no-deps \
		--wheel-dir $(BUILD)/python .
	@$(PYTHON) -m zipfile --extract $(BUILD)/python/*.whl $(PYTHON_SITE)

.PHONY: wheel bench-python
wheel test-programs bench: $(PYTHON_PACKAGE)

bench-python: $(PYTHON_PACKAGE) $(BUILD)/subnyq
	@PYTHONPATH=$(PYTHON_SITE) $(PYTHON) tests/bench/python_speed.py $(BUILD)/subnyq
