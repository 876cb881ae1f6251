# `make export`: all that another design needs, in one flat folder. See docs/integration.md.

EXPORT := $(BUILD)/export
EXPORTED := $(EXPORT)/subnyq.f
EXPORTED_RTL := $(sort $(filter-out %/subnyq_board.v,$(PORTABLE_RTL)) $(wildcard rtl/adcs/*/*.v)) \
	$(GENERATED)/subnyq_VexRiscv.v $(GENERATED)/subnyq_VexRiscv_Lite.v
EXPORTED_C := sw/lib/subnyq.h $(wildcard sw/driver/*.[ch]) $(GENERATED)/subnyq_registers.h
EXPORTED_TRACKER := $(wildcard sw/lib/tracker/*.[ch])
EXPORTED_BENCH := $(wildcard sim/verilog/*.v)

.PHONY: export
export: $(EXPORTED)
	@echo "Exported to $(EXPORT)"

$(EXPORTED): $(EXPORTED_RTL) $(RTL_HEADERS) $(EXPORTED_C) $(EXPORTED_TRACKER) $(EXPORTED_BENCH) \
		$(FIRMWARE_DIR)/firmware.raw $(FIRMWARE_IMAGE) $(wildcard rtl/export/*) sw/host/version.h
	@rm -rf $(EXPORT) && mkdir -p $(EXPORT)/sw/tracker $(EXPORT)/bench
	@cp $(EXPORTED_RTL) $(RTL_HEADERS) rtl/export/README.md $(EXPORT)
	@cp "$(vexriscv_package)/ext/VexRiscv/LICENSE" $(EXPORT)/LICENSE-VexRiscv
	@cp $(EXPORTED_C) $(EXPORT)/sw
	@cp $(EXPORTED_TRACKER) $(EXPORT)/sw/tracker
	@cp $(EXPORTED_BENCH) $(EXPORT)/bench
	@cp $(FIRMWARE_IMAGE) $(EXPORT)/subnyq_firmware.bin
	@python3 sw/firmware/pack.py preload $(FIRMWARE_DIR)/firmware.raw $(EXPORT)/subnyq_firmware.hex
	@{ sed 's/@RELEASE@/$(RELEASE)/' rtl/export/subnyq.core.in; \
		printf '      - %s: {is_include_file: true}\n' $(notdir $(RTL_HEADERS)); \
		printf '      - %s\n' $(notdir $(EXPORTED_RTL)); } > $(EXPORT)/subnyq.core
	@printf '%s\n' $(notdir $(EXPORTED_RTL)) > $@
