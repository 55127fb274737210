# SPDX-License-Identifier: GPL-2.0
#
# Installing and removing. Included by the root Makefile.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib

.PHONY: install install-tools install-module install-support install-dkms uninstall

root = '$(DESTDIR)$(PREFIX)'
libdir = '$(DESTDIR)$(LIBDIR)'
mandir = $(root)/share/man
examples = $(root)/share/doc/conset/examples
unit = $(root)/lib/systemd/system/conset.service
dkms_source = $(root)/src/conset-$(VERSION)
release = $(shell cut -d '"' -f 2 '$(KDIR)/include/generated/utsrelease.h' 2>/dev/null)
moddir = '$(DESTDIR)/lib/modules/$(release)'

copy := install -D -m 644
functions = $(shell grep -o 'conset_[a-z_]*' tools/lib/libconset.map)
sources_in = $(sort $(shell find $(1) -name '*.[ch]' ! -name '*.mod.c'))
# Non-empty when root installs into the running system, which then needs ldconfig and depmod.
live = $(if $(DESTDIR),,$(filter 0,$(shell id -u)))

install: install-module install-tools ## all that "make" builds; takes DESTDIR= and PREFIX=

install-tools: tools
	install -D -m 755 -t $(root)/bin build/bin/conset
	$(copy) tools/conset/completion.bash $(root)/share/bash-completion/completions/conset
	sed 's|@BINDIR@|$(PREFIX)/bin|' tools/install/conset.service.in | $(copy) /dev/stdin $(unit)
	$(copy) -t $(mandir)/man1 tools/conset/conset.1
	$(copy) -t $(mandir)/man3 tools/lib/libconset.3
	for name in $(functions); do ln -sf libconset.3 $(mandir)/man3/$$name.3 || exit; done
	$(copy) -t $(root)/share/doc/conset/library-examples tools/examples/*.c
	$(copy) -t $(root)/include tools/lib/conset.h
	$(copy) -t $(root)/include/linux module/include/uapi/linux/conset.h
	$(copy) -t $(libdir) build/lib/libconset.a
	$(copy) build/lib/libconset.so $(libdir)/libconset.so.$(VERSION)
	ln -sf libconset.so.$(VERSION) $(libdir)/$(SONAME)
	ln -sf $(SONAME) $(libdir)/libconset.so
	{ printf '%s\n' 'prefix=$(PREFIX)' 'libdir=$(LIBDIR)' 'version=$(VERSION)' && \
		grep -v '^#' tools/lib/conset.pc.in; } | $(copy) /dev/stdin $(libdir)/pkgconfig/conset.pc
	$(if $(live),ldconfig)

install-module: install-support
	ko=$$(tools/scripts/kbuild '$(KDIR)') && $(copy) -t $(moddir)/updates "$$ko" && \
		tools/install/kernel-files install $(moddir) "$${ko%/*}"
	$(if $(live),depmod '$(release)')

# The module's sources, for DKMS to build in place of install-module.
install-dkms: install-support
	for file in Kbuild $(filter-out module/samples/%,$(call sources_in,module)) \
		tools/install/conset.mk; do $(copy) $$file $(dkms_source)/$$file || exit; done
	install -m 755 -t $(dkms_source)/tools/install tools/install/kernel-files
	sed 's/@VERSION@/$(VERSION)/' tools/install/dkms.conf.in | \
		$(copy) /dev/stdin $(dkms_source)/dkms.conf

# The files that accompany the module, whether install-module or DKMS builds it.
install-support:
	$(copy) tools/install/udev.rules $(root)/lib/udev/rules.d/60-conset.rules
	$(copy) tools/install/sysusers.conf $(root)/lib/sysusers.d/conset.conf
	$(copy) tools/install/modules-load.conf $(root)/lib/modules-load.d/conset.conf
	$(copy) -t $(mandir)/man4 module/dev/conset.4
	$(copy) -t $(examples) module/samples/Kbuild $(call sources_in,module/samples)
	echo 'include /lib/modules/$$(KERNELRELEASE)/conset/conset.mk' >>$(examples)/Kbuild
	$(if $(live),groupadd --system --force conset)
	$(if $(live),[ ! -S /run/udev/control ] || udevadm control --reload)

uninstall: ## undo "make install", given the same variables
	rm -f $(root)/bin/conset $(root)/share/bash-completion/completions/conset $(unit) \
		$(mandir)/man1/conset.1 $(mandir)/man4/conset.4 \
		$(foreach name,libconset $(functions),$(mandir)/man3/$(name).3) \
		$(root)/include/conset.h $(root)/include/linux/conset.h \
		$(addprefix $(libdir)/,libconset.a libconset.so $(SONAME) libconset.so.$(VERSION)) \
		$(libdir)/pkgconfig/conset.pc $(root)/lib/udev/rules.d/60-conset.rules \
		$(root)/lib/sysusers.d/conset.conf $(root)/lib/modules-load.d/conset.conf
	rm -rf $(root)/share/doc/conset $(dkms_source)
	$(if $(live),ldconfig)
	$(if $(release),rm -f $(moddir)/updates/conset.ko)
	$(if $(release),tools/install/kernel-files remove $(moddir))
	$(if $(and $(release),$(live)),depmod '$(release)')
