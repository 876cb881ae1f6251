# Installs tools on first need. A rule asks for them with an order-only prerequisite:
#   $(call debian,GROUP)       the packages in $(PACKAGES_GROUP); `INSTALL_PACKAGES=no` skips these
#   $(call pypi,FOLDER)        the pins in FOLDER/requirements.txt, into $(VENV)

INSTALL_PACKAGES ?= yes
VENV := $(BUILD)/venv
PYTHON := $(VENV)/bin/python
debian = $(BUILD)/setup/debian-$(1)
pypi = $(BUILD)/setup/pypi/$(1)/installed
# Neither apt nor pip may run twice at once.
ONE_AT_A_TIME := flock $(BUILD)/setup

PACKAGES_build := gcc g++ pkg-config python3-venv verilator gcc-riscv64-unknown-elf \
	picolibc-riscv64-unknown-elf libsndfile1-dev libmatio-dev zlib1g-dev gnuplot-nox \
	fonts-dejavu-core
TOOLS := $(call debian,build)
$(TOOLS): sw/tools/setup.mk

.PRECIOUS: $(call debian,%) $(call pypi,%)

$(call debian,%):
	@mkdir -p $(@D)
	$(if $(filter yes,$(INSTALL_PACKAGES)),$(ONE_AT_A_TIME) sw/tools/need-packages $(PACKAGES_$*))
	@touch $@

$(PYTHON): | $(TOOLS)
	python3 -m venv $(VENV)

$(call pypi,%): %/requirements.txt | $(PYTHON)
	@mkdir -p $(@D)
	$(ONE_AT_A_TIME) $(PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@
