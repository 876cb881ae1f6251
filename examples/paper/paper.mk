# `make demo`: the paper's tables and figures, from co-simulated runs. docs/paper.md explains them.

DEMO := $(BUILD)/demo
DEMO_RUNS := $(foreach profile,2 1,$(foreach order,1 2 3 4 default,$(DEMO)/profile$(profile)-$(order).csv))
demo_mode = $(if $(filter default,$(1)),,--order $(1) --witness off --calibrate off)

.PHONY: demo
demo: $(DEMO_RUNS)
	@cd $(DEMO) && gnuplot $(CURDIR)/examples/paper/figures.gp
	@python3 examples/paper/tables.py $(DEMO)

# A track that ends `lost` (status 3) is a result like any other.
$(DEMO)/%.csv: $(BUILD)/subnyq $(FIRMWARE_IMAGE) $(BUILD)/lib/subnyq/icebreaker-ad7476a.so
	@mkdir -p $(@D)
	@echo "SIM $*"
	@$< sim --motion $(firstword $(subst -, ,$*)) --pitch 1.27mm --period 0.98ms \
		$(call demo_mode,$(lastword $(subst -, ,$*))) --out $@ 2> $(@:.csv=.txt) \
		|| [ $$? -eq 3 ] || { cat $(@:.csv=.txt) >&2; exit 1; }
