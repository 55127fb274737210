# SPDX-License-Identifier: GPL-2.0
#
# Installing and removing. Included by the root Makefile.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
# iptables and fail2ban each look in one place, whatever PREFIX is.
XTLIBDIR ?= $(shell $(PKG_CONFIG) --variable=xtlibdir xtables 2>/dev/null)
SYSCONFDIR ?= /etc

.PHONY: install install-tools install-firewall install-module install-support install-dkms uninstall

root = '$(DESTDIR)$(PREFIX)'
libdir = '$(DESTDIR)$(LIBDIR)'
mandir = $(root)/share/man
examples = $(root)/share/doc/conset/examples
unit = $(root)/lib/systemd/system/conset.service
dkms_source = $(root)/src/conset-$(VERSION)
installed_plugin = '$(DESTDIR)$(XTLIBDIR)/libxt_conset.so'
action = '$(DESTDIR)$(SYSCONFDIR)/fail2ban/action.d/conset.conf'
release = $(shell cut -d '"' -f 2 '$(KDIR)/include/generated/utsrelease.h' 2>/dev/null)
moddir = '$(DESTDIR)/lib/modules/$(release)'

copy := install -D -m 644
functions = $(shell grep -o 'conset_[a-z_]*' tools/lib/libconset.map)
sources_in = $(sort $(shell find $(1) -name '*.[ch]' ! -name '*.mod.c'))
# Non-empty when root installs into the running system, which then needs ldconfig and depmod.
live = $(if $(DESTDIR),,$(filter 0,$(shell id -u)))

install: install-module install-tools install-firewall ## all that "make" builds; takes DESTDIR= and PREFIX=

install-tools: tools
	install -D -m 755 -t $(root)/bin build/bin/conset
	$(copy) tools/conset/completion.bash $(root)/share/bash-completion/completions/conset
	sed 's|@BINDIR@|$(PREFIX)/bin|' tools/install/conset.service.in | $(copy) /dev/stdin $(unit)
	$(copy) -t $(mandir)/man1 tools/conset/conset.1
	$(copy) -t $(mandir)/man3 tools/lib/libconset.3
	for name in $(functions); do ln -sf libconset.3 $(mandir)/man3/$$name.3 || exit; done
	$(copy) -t $(root)/share/doc/conset/library-examples tools/examples/*.c
	$(copy) -t $(root)/include tools/lib/conset.h tools/xdp/conset_bpf.h
	$(copy) -t $(root)/include/linux module/include/uapi/linux/conset.h
	$(copy) -t $(libdir) build/lib/libconset.a
	$(copy) build/lib/libconset.so $(libdir)/libconset.so.$(VERSION)
	ln -sf libconset.so.$(VERSION) $(libdir)/$(SONAME)
	ln -sf $(SONAME) $(libdir)/libconset.so
	{ printf '%s\n' 'prefix=$(PREFIX)' 'libdir=$(LIBDIR)' 'version=$(VERSION)' && \
		grep -v '^#' tools/lib/conset.pc.in; } | $(copy) /dev/stdin $(libdir)/pkgconfig/conset.pc
	$(if $(live),ldconfig)

install-firewall: firewall
	$(copy) tools/install/fail2ban.conf $(action)
	$(copy) -t $(mandir)/man8 tools/xtables/libxt_conset.8 tools/xdp/conset-xdp.8
	$(copy) -t $(root)/share/doc/conset/xdp-examples tools/xdp/drop.bpf.c
	$(if $(can_build_plugin),$(copy) $(plugin) $(installed_plugin))
	$(if $(can_build_loader),install -D -m 755 -t $(root)/sbin $(loader))

install-module: install-support
	modules=$$($(build_modules)) && set -- $$modules && $(copy) -t $(moddir)/updates "$$@" && \
		tools/install/kernel-files install $(moddir) "$${1%/*}"
	$(if $(live),depmod '$(release)')

# The module's sources, for DKMS to build in place of install-module.
install-dkms: install-support
	for file in $(filter-out module/samples/%,$(call sources_in,module) $(wildcard module/*/Kbuild)) \
		Kbuild tools/install/conset.mk; do $(copy) $$file $(dkms_source)/$$file || exit; done
	install -m 755 -t $(dkms_source)/module module/buildable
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
		$(root)/sbin/conset-xdp $(if $(XTLIBDIR),$(installed_plugin)) $(action) \
		$(mandir)/man8/libxt_conset.8 $(mandir)/man8/conset-xdp.8 \
		$(root)/include/conset_bpf.h $(root)/include/conset.h $(root)/include/linux/conset.h \
		$(addprefix $(libdir)/,libconset.a libconset.so $(SONAME) libconset.so.$(VERSION)) \
		$(libdir)/pkgconfig/conset.pc $(root)/lib/udev/rules.d/60-conset.rules \
		$(root)/lib/sysusers.d/conset.conf $(root)/lib/modules-load.d/conset.conf
	rm -rf $(root)/share/doc/conset $(dkms_source)
	$(if $(live),ldconfig)
	$(if $(release),rm -f $(patsubst %,$(moddir)/updates/%.ko,conset xt_conset conset_bpf))
	$(if $(release),tools/install/kernel-files remove $(moddir))
	$(if $(and $(release),$(live)),depmod '$(release)')
