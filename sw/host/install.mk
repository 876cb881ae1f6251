# libsubnyq, the man page, and `make install PREFIX=... [DESTDIR=...]`.

PREFIX ?= /usr/local
OBJCOPY ?= objcopy
RELEASE := $(shell sed -n 's/.*RELEASE_VERSION "\(.*\)"/\1/p' sw/host/version.h)
LIBRARY := $(BUILD)/lib/libsubnyq.a
PKG_CONFIG_FILE := $(BUILD)/lib/pkgconfig/subnyq.pc
MAN_PAGE := $(BUILD)/subnyq.1
all: $(LIBRARY) $(PKG_CONFIG_FILE) $(MAN_PAGE)

$(BUILD)/objects/library/%.o: sw/lib/%.c | $(TOOLS)
	@mkdir -p $(@D)
	@echo "CC $< (library)"
	@$(CC) -std=c11 $(WARNINGS) $(CFLAGS) -fPIC -ffunction-sections -fdata-sections -MMD -MP \
		-c $< -o $@

# One object, with what the header's functions need and with only those as global symbols. It is
# static only: callers allocate the tracker, whose private part may grow between releases.
$(LIBRARY): sw/lib/subnyq.h $(patsubst sw/lib/%.c,$(BUILD)/objects/library/%.o,$(LIB_SOURCES))
	@mkdir -p $(@D)
	@echo "AR $@"
	@sed -n 's/^[a-z].*[ *]\(subnyq_[a-z_]*\)(.*/\1/p' $< > $(BUILD)/objects/library/api
	@$(LD) -r --gc-sections $$(sed 's/^/-u /' $(BUILD)/objects/library/api) $(filter %.o,$^) \
		-o $(BUILD)/objects/libsubnyq.o
	@$(OBJCOPY) --keep-global-symbols=$(BUILD)/objects/library/api $(BUILD)/objects/libsubnyq.o
	@rm -f $@ && $(AR) rcs $@ $(BUILD)/objects/libsubnyq.o

$(PKG_CONFIG_FILE): sw/host/subnyq.pc.in sw/host/version.h
	@mkdir -p $(@D)
	@sed 's/@RELEASE@/$(RELEASE)/' $< > $@

$(MAN_PAGE): $(SUBNYQ)
	@$< --man > $@

INSTALL_ROOT = "$(DESTDIR)$(PREFIX:~/%=$(HOME)/%)"
.PHONY: install uninstall
install: all
	install -D -m 755 -t $(INSTALL_ROOT)/bin $(SUBNYQ)
	install -D -m 644 -t $(INSTALL_ROOT)/lib/subnyq $(FIRMWARE_IMAGE) $(GATEWARE_LIBRARIES)
	install -D -m 644 -t $(INSTALL_ROOT)/lib $(LIBRARY)
	install -D -m 644 -t $(INSTALL_ROOT)/lib/pkgconfig $(PKG_CONFIG_FILE)
	install -D -m 644 -t $(INSTALL_ROOT)/include sw/lib/subnyq.h
	install -D -m 644 -t $(INSTALL_ROOT)/share/man/man1 $(MAN_PAGE)

uninstall:
	rm -rf $(addprefix $(INSTALL_ROOT)/,bin/subnyq lib/subnyq lib/libsubnyq.a \
		lib/pkgconfig/subnyq.pc include/subnyq.h share/man/man1/subnyq.1)
