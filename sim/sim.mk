# The list of ADC models is that of the files in sim/adcs.

ADC_MODELS := $(sort $(basename $(notdir $(wildcard sim/adcs/*.c))))
$(GENERATED)/adc_models.def: sim/adcs
	@mkdir -p $(@D)
	@printf 'ADC_MODEL(%s)\n' $(ADC_MODELS) > $@

$(call native_objects,sim/devices/adc.c) $(call sanitized_objects,sim/devices/adc.c): \
	$(GENERATED)/adc_models.def
