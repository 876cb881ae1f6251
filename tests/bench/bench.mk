# Measurements: optimised programs on the co-simulation rig. docs/performance.md has the results.

BENCH_PROGRAMS := $(addprefix $(BUILD)/bench/,cycles rates latency soak)
BENCH_HELPERS := $(call native_objects,$(filter-out tests/cosim/test_%,$(wildcard tests/cosim/*.c)))

$(BENCH_PROGRAMS): $(BUILD)/bench/%: $(BUILD)/objects/native/tests/bench/%.o $(BENCH_HELPERS) \
		$(NATIVE_ARCHIVE)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $^ -lcmocka $(NATIVE_LIBS) -o $@

.PHONY: bench-cycles
bench-cycles: all $(BUILD)/bench/cycles $(BUILD)/firmware/timed.bin
	@$(BUILD)/bench/cycles icebreaker; $(BUILD)/bench/cycles ulx3s
