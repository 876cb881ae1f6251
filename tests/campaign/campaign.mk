# Long measurements of the tracker. docs/promise.md and docs/tracking.md have the results.

CAMPAIGN := $(BUILD)/campaign
CAMPAIGN_JUDGE := $(call native_objects,tests/campaign/scenario.c tests/campaign/judge.c)
CAMPAIGN_PROGRAMS := $(addprefix $(CAMPAIGN)/,library board headroom library_soak)
HEADROOM_MOTIONS ?= $(wildcard ../shared/data/motions/*.csv)

test-programs: $(CAMPAIGN_PROGRAMS)

$(CAMPAIGN)/library: $(call native_objects,tests/campaign/library.c) $(CAMPAIGN_JUDGE)
$(CAMPAIGN)/board: $(call native_objects,tests/campaign/board.c tests/cosim/rig.c) $(CAMPAIGN_JUDGE)
$(CAMPAIGN)/headroom: $(call native_objects,tests/campaign/headroom.c)
$(CAMPAIGN)/library_soak: $(call native_objects,tests/bench/library_soak.c)
$(call native_objects,tests/campaign/board.c tests/cosim/rig.c): | $(call debian,test)
$(CAMPAIGN_PROGRAMS): $(NATIVE_ARCHIVE) | $(call debian,test)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(filter %.o,$^) $(NATIVE_ARCHIVE) -lcmocka $(NATIVE_LIBS) -o $@

$(CAMPAIGN)/libtracker.so: $(wildcard sw/lib/track*.[ch]) sw/lib/subnyq.h | $(TOOLS)
	@mkdir -p $(@D)
	@echo "CC $@"
	@$(CC) $(NATIVE_FLAGS) $(CFLAGS) -fPIC -shared $(filter %.c,$^) -o $@

.PHONY: campaign campaign-board headroom soak-library bench-host
campaign: $(CAMPAIGN)/library
	@$< 100000
campaign-board: $(CAMPAIGN)/board $(FIRMWARE_IMAGE) $(BUILD)/lib/subnyq/icebreaker-ad7476a.so
	@$< 200
headroom: $(CAMPAIGN)/headroom
	@$< $(HEADROOM_MOTIONS)
soak-library: $(CAMPAIGN)/library_soak
	@$< 10000000000
bench-host: $(CAMPAIGN)/libtracker.so | $(call pypi,tests)
	@$(PYTHON) tests/bench/host_speed.py $<
