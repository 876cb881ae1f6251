# The boot ROM and the one firmware image that serves every board.

RISCV ?= riscv64-unknown-elf-
BOOT_ROM := $(GENERATED)/subnyq_boot_rom.vh
FIRMWARE_IMAGE := $(BUILD)/lib/subnyq/firmware.bin
FIRMWARE_DIR := $(BUILD)/firmware

# ISA 2.2 counts the CSR instructions as part of rv32im, the name that the libraries go by.
RISCV_ARCH := -march=rv32im -mabi=ilp32 -misa-spec=2.2
PICOLIBC := --specs=picolibc.specs --picolibc-buildtype=release
FIRMWARE_INCLUDES := -I. -I$(GENERATED) -Isw/firmware/core
FIRMWARE_FLAGS := $(RISCV_ARCH) $(PICOLIBC) -std=c11 $(FIRMWARE_INCLUDES) $(WARNINGS) -g \
	-ffunction-sections -fdata-sections -msmall-data-limit=320 -DFRAME_MAX_PAYLOAD=640 \
	-DFRAME_LONGEST_RECEIVED=256
FIRMWARE_SOURCES := $(wildcard $(patsubst %,sw/firmware/%/*.c,application realtime drivers))
CORE_SOURCES := $(wildcard sw/firmware/core/*.[cS])
# GCC 12 copies code for speed even at -Os, unless told not to.
FOR_SIZE := -Os -msave-restore -fconserve-stack -fno-thread-jumps -fno-tree-dominator-opts \
	-fno-caller-saves -fno-inline-small-functions
riscv_objects = $(patsubst %,$(BUILD)/objects/riscv/%.o,$(1))
FIRMWARE_OBJECTS := $(call riscv_objects,$(CORE_SOURCES) $(FIRMWARE_SOURCES) $(LIB_SOURCES))
link_riscv = $(RISCV)gcc $(RISCV_ARCH) $(PICOLIBC) $(FOR_SIZE) -ffunction-sections -nostartfiles \
	-T $(filter %.ld,$^) -Wl,--gc-sections,--no-warn-rwx-segments $(filter %.o,$^) -lm -o $@

all: $(FIRMWARE_IMAGE)

# The link fails if the image's data reach its stack.
print_free_ram = $(RISCV)nm -t d $@ | awk '$$3 == "free_ram" { print "Free RAM: " $$1 + 0 " bytes" }'

# RAM is short, so only what runs for every sample or row is compiled for speed.
OPTIMISE = $(FOR_SIZE) -flto
$(call riscv_objects,$(addprefix sw/lib/tracker/,paper_loop.c stages_track.c follower_loop.c \
	tracker.c) sw/firmware/boot/boot.c \
	$(addprefix sw/firmware/realtime/,sampling.c gauge.c burst.c outputs.c)): OPTIMISE = -O2
# The tracker's slow steps are smaller with these, as well as faster.
$(call riscv_objects,$(addprefix sw/lib/tracker/,stages.c follower.c join.c witness.c limits.c)): \
	OPTIMISE += -ftree-dominator-opts -finline-small-functions -fcaller-saves
# These halve the registers that the interrupt saves.
$(call riscv_objects,sw/lib/tracker/stages_track.c sw/lib/tracker/tracker.c): OPTIMISE += -fno-gcse
# This moves rare paths out of the loops' lines of the cache.
$(call riscv_objects,$(addprefix sw/lib/tracker/,paper_loop.c stages_track.c tracker.c)): \
	OPTIMISE += --param builtin-expect-probability=99
# The core predicts every backward branch as taken, so a loop's exit must not be one.
$(call riscv_objects,sw/lib/tracker/paper_loop.c): OPTIMISE += -freorder-blocks-algorithm=simple
$(call riscv_objects,sw/firmware/realtime/sampling.c): OPTIMISE += -fno-move-loop-invariants \
	-fno-gcse -fno-schedule-insns
$(call riscv_objects,$(wildcard tests/riscv/*.c)): OPTIMISE = $(FOR_SIZE)
$(call riscv_objects,sw/firmware/core/memory.c): OPTIMISE = -O1 -fno-builtin

$(BUILD)/objects/riscv/%.o: % sw/firmware/firmware.mk | $(TOOLS) $(REGISTERS_H)
	@mkdir -p $(@D)
	@echo "CC $< (RISC-V)"
	@$(RISCV)gcc $(FIRMWARE_FLAGS) $(OPTIMISE) -MMD -MP -c $< -o $@

$(FIRMWARE_DIR)/%.ld: sw/firmware/*/%.ld sw/firmware/core/stack.h $(REGISTERS_H) | $(TOOLS)
	@mkdir -p $(@D)
	@$(RISCV)gcc -E -P -x c -I$(GENERATED) $< -o $@

$(FIRMWARE_DIR)/boot.elf: $(call riscv_objects,sw/firmware/boot/boot.c) $(FIRMWARE_DIR)/boot.ld
$(FIRMWARE_DIR)/firmware.elf: $(FIRMWARE_OBJECTS) $(FIRMWARE_DIR)/firmware.ld
$(FIRMWARE_DIR)/boot.elf $(FIRMWARE_DIR)/firmware.elf:
	@echo "LD $@"
	@$(link_riscv)
	@$(if $(filter %/firmware.elf,$@),$(print_free_ram))

$(FIRMWARE_DIR)/%.raw: $(FIRMWARE_DIR)/%.elf
	@$(RISCV)objcopy -O binary $< $@

$(BOOT_ROM): $(FIRMWARE_DIR)/boot.raw sw/firmware/pack.py
	@python3 sw/firmware/pack.py rom $< $@

$(FIRMWARE_IMAGE): $(FIRMWARE_DIR)/firmware.raw sw/firmware/pack.py
	@mkdir -p $(@D)
	@python3 sw/firmware/pack.py image $< $@
