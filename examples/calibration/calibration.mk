# `make calibration-plot` redraws docs/images/calibration.png from four co-simulated runs.

CALIBRATION_DIR := $(BUILD)/calibration
CALIBRATION_RUNS := $(foreach adc,ad7476a ad7380,$(foreach speed,100 52700,$(CALIBRATION_DIR)/$(adc)-$(speed).csv))

.PHONY: calibration-plot
calibration-plot: $(CALIBRATION_RUNS) examples/calibration/figure.gp
	gnuplot -e "runs='$(CALIBRATION_DIR)'; image='docs/images/calibration.png'" \
		examples/calibration/figure.gp

$(CALIBRATION_DIR)/%.csv: $(BUILD)/subnyq $(FIRMWARE_IMAGE) \
		$(BUILD)/lib/subnyq/icebreaker-ad7476a.so $(BUILD)/lib/subnyq/icebreaker-ad7380.so
	@mkdir -p $(@D)
	$< sim --adc $(word 1,$(subst -, ,$*)) --motion ramp:from=$(word 2,$(subst -, ,$*))periods/s \
		--encoder sin-offset=10%,cos-offset=-10%,gain=1.25,skew=10deg --rate 10kHz \
		--duration 0.2s --out $@
