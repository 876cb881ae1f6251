# The firmware's own objects, linked with a little more: faults to inject, or marks to time.

FAULTY_IMAGE := $(FIRMWARE_DIR)/faulty.bin
TIMED_IMAGE := $(FIRMWARE_DIR)/timed.bin
test-programs: $(FAULTY_IMAGE)

$(FIRMWARE_DIR)/faulty.elf: $(FIRMWARE_OBJECTS) $(call riscv_objects,tests/riscv/faults.c) \
		$(FIRMWARE_DIR)/firmware.ld
	@$(link_riscv) -Wl,--wrap=burst_arm

$(FIRMWARE_DIR)/timed.elf: $(call riscv_objects,tests/riscv/timed_start.S) \
		$(filter-out %/start.S.o %/application/stream.c.o %/application/store.c.o,$(FIRMWARE_OBJECTS)) \
		$(call riscv_objects,$(wildcard tests/riscv/timed_*.c)) $(FIRMWARE_DIR)/firmware.ld
	@$(link_riscv) -Wl,--wrap=ring_guard_pace

$(FAULTY_IMAGE) $(TIMED_IMAGE): %.bin: %.raw sw/firmware/pack.py
	@python3 sw/firmware/pack.py image $< $@
