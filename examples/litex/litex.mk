# See docs/example-designs.md, and ../designs.mk for the rules.

LITEX_DIR := $(DESIGNS_DIR)/litex
litex_TOP := soc
litex_RTL := examples/litex/generated.vlt $(LITEX_DIR)/soc.v $(LITEX_DIR)/VexRiscv.v
litex_BENCH := examples/litex/soc_bench.v
litex_PART := 25k

litex_soc = $$($(PYTHON) -c 'import litex.soc as s; print(s.__path__[0])')
LITEX_INCLUDES = -I$(EXPORT)/sw -isystem $(LITEX_DIR) -isystem $(litex_soc)/software/include \
	-isystem $(litex_soc)/cores/cpu/vexriscv
generate_soc = $(PYTHON) $< $(LITEX_DIR) $(1) 2> $(LITEX_DIR)/litex.log \
	|| { cat $(LITEX_DIR)/litex.log >&2; exit 1; }

$(LITEX_DIR)/headers: examples/litex/soc.py $(call pypi,examples/litex) $(call pypi,sw/tools)
	@mkdir -p $(@D)
	@$(call generate_soc) && touch $@

$(LITEX_DIR)/program.bin: examples/litex/main.c examples/litex/program.ld $(LITEX_DIR)/headers \
		$(EXPORTED)
	@echo "CC $< (RISC-V)"
	@$(RISCV)gcc $(RISCV_ARCH) $(PICOLIBC) -O2 $(WARNINGS) $(LITEX_INCLUDES) -nostartfiles \
		-ffunction-sections -Wl,--gc-sections -L$(@D) -T examples/litex/program.ld \
		$(litex_soc)/cores/cpu/vexriscv/crt0.S $< $(EXPORT)/sw/*.c $(EXPORT)/sw/tracker/*.c \
		-o $(@:.bin=.elf)
	@$(RISCV)objcopy -O binary $(@:.bin=.elf) $@

$(LITEX_DIR)/soc.v: examples/litex/soc.py $(LITEX_DIR)/program.bin
	@echo "LITEX $<"
	@$(call generate_soc,$(LITEX_DIR)/program.bin)

# The SoC's own processor, as LiteX takes it.
$(LITEX_DIR)/VexRiscv.v: $(call pypi,sw/tools)
	@mkdir -p $(@D) && cp "$(vexriscv_package)/VexRiscv.v" $@

.PHONY: lint-litex-program
lint: lint-litex-program
lint-litex-program: $(LITEX_DIR)/headers $(EXPORTED) | $(call debian,lint)
	@clang-tidy --quiet examples/litex/main.c -- --target=riscv32 -march=rv32im -ffreestanding \
		$(LITEX_INCLUDES) $(WARNINGS) 2>/dev/null
