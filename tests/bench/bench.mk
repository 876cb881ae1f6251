# Measurements: optimised programs on the co-simulation rig. docs/performance.md has the results.

BENCH_PROGRAMS := $(addprefix $(BUILD)/bench/,cycles rates latency soak library_soak)
BENCH_HELPERS := $(call native_objects,$(filter-out tests/cosim/test_%,$(wildcard tests/cosim/*.c)))

$(BENCH_PROGRAMS): $(BUILD)/bench/%: $(BUILD)/objects/native/tests/bench/%.o $(BENCH_HELPERS) \
		$(NATIVE_ARCHIVE)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $^ -lcmocka $(NATIVE_LIBS) -o $@

$(BENCH_HELPERS) $(call native_objects,$(wildcard tests/bench/*.c)): | $(call debian,test)

$(BUILD)/bench/libtracker.so: $(wildcard sw/lib/*.[ch] sw/lib/tracker/*.[ch]) | $(TOOLS)
	@mkdir -p $(@D)
	@echo "CC $@"
	@$(CC) $(NATIVE_FLAGS) $(CFLAGS) -fPIC -shared $(filter %.c,$^) -o $@

test-programs: $(BUILD)/bench/library_soak
slow-test-programs: $(BENCH_PROGRAMS) $(BUILD)/firmware/timed.bin

.PHONY: bench soak
bench: all $(BENCH_PROGRAMS) $(BUILD)/firmware/timed.bin $(BUILD)/bench/libtracker.so \
		| $(call pypi,tests)
	@$(BUILD)/bench/rates
	@$(BUILD)/bench/latency
	@$(BUILD)/bench/cycles icebreaker
	@$(BUILD)/bench/cycles ulx3s
	@$(PYTHON) tests/bench/host_speed.py $(BUILD)/bench/libtracker.so
	@$(MAKE) bench-python
	-@$(MAKE) bench-sim

soak: all $(BENCH_PROGRAMS)
	@$(BUILD)/bench/soak 10000000
	@$(BUILD)/bench/library_soak 10000000000
