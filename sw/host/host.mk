# The `subnyq` command.

SUBNYQ := $(BUILD)/subnyq
all: $(SUBNYQ)

# Objects rather than the archive, since nothing refers to a subcommand: each registers itself.
$(SUBNYQ): $(call native_objects,$(NATIVE_SOURCES))
	@echo "LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) $^ $(NATIVE_LIBS) -o $@
