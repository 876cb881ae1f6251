# Installs tools on first need. A rule asks for them with an order-only prerequisite:
#   $(call debian,GROUP)       the packages in $(PACKAGES_GROUP); `INSTALL_PACKAGES=no` only checks them
#   $(call pypi,FOLDER)        the pins in FOLDER/requirements.txt, into $(VENV)

INSTALL_PACKAGES ?= yes
VENV := $(BUILD)/venv
PYTHON := $(VENV)/bin/python
debian = $(BUILD)/setup/debian-$(1)
pypi = $(BUILD)/setup/pypi/$(1)/installed
# Neither apt nor pip may run twice at once.
ONE_AT_A_TIME := flock $(BUILD)/setup

PACKAGES_build := gcc g++ pkg-config python3-venv verilator gcc-riscv64-unknown-elf \
	picolibc-riscv64-unknown-elf libsndfile1-dev libmatio-dev zlib1g-dev liblz4-dev gnuplot-nox \
	fonts-dejavu-core libmicrohttpd-dev libcjson-dev
$(call debian,build): sw/tools/setup.mk
check_tools = CC='$(CC)' CXX='$(CXX)' VERILATOR='$(VERILATOR)' RISCV='$(RISCV)' \
	sw/tools/check-tools $(PACKAGES_$(1))

# The build's own tools are checked on every run. The file changes with Verilator's version, since
# one version's models do not link with another's runtime.
TOOLS := $(BUILD)/setup/verilator-version
.PHONY: tools always
tools: $(TOOLS)
$(TOOLS): $(call debian,build) always
	@$(call check_tools,build)
	@version=$$($(VERILATOR) --version); [ "$$version" = "$$(cat $@ 2>/dev/null)" ] || \
		echo "$$version" > $@

.PRECIOUS: $(call debian,%) $(call pypi,%)

$(call debian,%):
	@mkdir -p $(@D)
	$(if $(filter yes,$(INSTALL_PACKAGES)),$(ONE_AT_A_TIME) sw/tools/need-packages $(PACKAGES_$*))
	@$(call check_tools,$*)
	@touch $@

$(PYTHON): | $(TOOLS)
	python3 -m venv $(VENV)

$(call pypi,%): %/requirements.txt | $(PYTHON)
	@mkdir -p $(@D)
	$(ONE_AT_A_TIME) $(PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@
