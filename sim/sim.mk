# The list of ADC models is that of the files in sim/adcs.

ADC_MODELS := $(sort $(basename $(notdir $(wildcard sim/adcs/*.c))))
$(GENERATED)/adc_models.def: sim/adcs
	@mkdir -p $(@D)
	@printf 'ADC_MODEL(%s)\n' $(ADC_MODELS) > $@

$(patsubst %,$(BUILD)/objects/%/sim/devices/adc.o,native sanitized fuzz): $(GENERATED)/adc_models.def
