# `make bench-sim`: the simulator's processor time, against that of the release.

.PHONY: bench-sim
bench-sim: $(SUBNYQ) $(FIRMWARE_IMAGE) $(call gateware_library,icebreaker-ad7476a)
	@$(PYTHON) tests/bench/sim_speed.py $(SUBNYQ) $(BUILD)/bench/release
