# `make package`: what `make install` installs, as build/subnyq_RELEASE_ARCHITECTURE.deb.

MAINTAINER ?= The subnyq project
PACKAGES_package := dpkg-dev
STAGED := $(BUILD)/package

# dpkg-shlibdeps names the libraries' packages. It wants a source package's folder to run in, and
# sees only what is linked, so loaded.so stands for what the command opens later.
.PHONY: package
package: all | $(call debian,package)
	@rm -rf $(STAGED) $(BUILD)/subnyq_*.deb
	@umask 022 && mkdir -p $(STAGED)/debian $(STAGED)/root/DEBIAN && \
		$(MAKE) -s -o all install DESTDIR=$(STAGED)/root PREFIX=/usr
	@gzip -9n $(STAGED)/root/usr/share/man/man1/*
	@$(CC) -shared -Wl,--no-as-needed $(LOADED_LIBS) -o $(STAGED)/root/loaded.so
	@cd $(STAGED) && touch debian/control && \
		programs=$$(echo root/usr/bin/* root/usr/lib/subnyq/*.so) && \
		strip --strip-unneeded $$programs && \
		libraries=$$(dpkg-shlibdeps -O --warnings=0 $$programs root/loaded.so) && \
		rm root/loaded.so && { \
		echo "Package: subnyq"; \
		echo "Version: $(RELEASE)"; \
		echo "Architecture: $$(dpkg --print-architecture)"; \
		echo "Maintainer: $(MAINTAINER)"; \
		echo "Installed-Size: $$(du -sk root/usr | cut -f1)"; \
		echo "Depends: $${libraries#*=}"; \
		cat $(CURDIR)/sw/host/control.in; } > root/DEBIAN/control
	@dpkg-deb --root-owner-group --build $(STAGED)/root $(BUILD)
