# `make smoothing-plot` measures the filter, prints its noise and redraws docs/images/smoothing.png.

.PHONY: smoothing-plot
smoothing-plot: $(BUILD)/subnyq $(FIRMWARE_IMAGE) $(BUILD)/lib/subnyq/icebreaker-ad7476a.so \
		| $(call pypi,tests)
	$(PYTHON) examples/smoothing/measure.py $(BUILD)/subnyq $(BUILD)/smoothing
	gnuplot -e "runs='$(BUILD)/smoothing'; image='docs/images/smoothing.png'" \
		examples/smoothing/figure.gp
