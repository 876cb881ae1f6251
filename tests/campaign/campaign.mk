# Long measurements of the tracker. docs/promise.md and docs/tracking.md have the results.

CAMPAIGN := $(BUILD)/campaign
CAMPAIGN_JUDGE := $(call native_objects,tests/campaign/scenario.c tests/campaign/judge.c)
CAMPAIGN_PROGRAMS := $(addprefix $(CAMPAIGN)/,library board headroom)

test-programs: $(CAMPAIGN_PROGRAMS)

$(CAMPAIGN)/library: $(call native_objects,tests/campaign/library.c tests/campaign/phase_check.c) \
	$(CAMPAIGN_JUDGE)
$(CAMPAIGN)/board: $(call native_objects,tests/campaign/board.c tests/cosim/rig.c) $(CAMPAIGN_JUDGE)
$(CAMPAIGN)/headroom: $(call native_objects,tests/campaign/headroom.c)
$(call native_objects,tests/campaign/board.c tests/cosim/rig.c): | $(call debian,test)
$(CAMPAIGN_PROGRAMS): $(NATIVE_ARCHIVE) | $(call debian,test)
	@mkdir -p $(@D)
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(filter %.o,$^) $(NATIVE_ARCHIVE) -lcmocka $(NATIVE_LIBS) -o $@

# Tests and tuning use seeds below 1,000,000. Move this on if you have looked into one of these.
UNUSED_SEEDS := 30000000
# Those of faults of the signal begin at 3,000,000,000, and likewise.
UNUSED_SIGNAL_SEEDS := 3030000000

.PHONY: campaign campaign-signal campaign-board headroom
campaign: $(CAMPAIGN)/library
	@$< 1000000 $(UNUSED_SEEDS)
campaign-signal: $(CAMPAIGN)/library
	@$< 300000 $(UNUSED_SIGNAL_SEEDS)
campaign-board: $(CAMPAIGN)/board $(FIRMWARE_IMAGE) $(call gateware_library,icebreaker-ad7476a)
	@$< 320 $(UNUSED_SEEDS)
headroom: $(CAMPAIGN)/headroom
	@$< $(MOTIONS)
