# SPDX-License-Identifier: GPL-2.0
#
# The iptables plugin and the XDP loader. Included by the root Makefile, after tools.mk.

CLANG ?= clang
PKG_CONFIG ?= pkg-config

plugin := build/lib/libxt_conset.so
loader := build/bin/conset-xdp
has_library = $(shell $(PKG_CONFIG) --exists $(1) 2>/dev/null && echo y)
can_build_plugin := $(call has_library,xtables)
can_build_loader := $(and $(call has_library,libbpf),$(shell command -v $(CLANG)))

.PHONY: firewall
firewall: $(if $(can_build_plugin),$(plugin)) $(if $(can_build_loader),$(loader)) ## the iptables plugin and conset-xdp
	$(if $(can_build_plugin),,@echo 'conset: leaving out the iptables plugin: it needs pkg-config and libxtables-dev' >&2)
	$(if $(can_build_loader),,@echo 'conset: leaving out conset-xdp: it needs pkg-config, clang and libbpf-dev' >&2)

# iptables has a namespace of symbols that the plugin's own must not join.
$(plugin): $(call objects_in,xtables) build/obj/tools/common/quote.o build/lib/libconset.$(LINK_WITH)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,--no-undefined -Wl,-Bsymbolic -o $@ $^ \
		$$($(PKG_CONFIG) --libs xtables)

$(loader): $(addprefix build/obj/tools/,xdp/loader.o common/fatal.o common/quote.o) \
		build/lib/libconset.$(LINK_WITH)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $$($(PKG_CONFIG) --libs libbpf)

# The loader carries the program inside it.
build/obj/tools/xdp/loader.o: build/obj/tools/xdp/drop.bpf.o
build/obj/tools/xdp/loader.o: TOOLS_CFLAGS += -Wa,-Ibuild/obj/tools/xdp

# BTF, which the kernel needs to find a kptr, comes with -g. <asm/types.h> is the host's.
build/obj/%.bpf.o: %.bpf.c tools/firewall.mk
	@mkdir -p $(@D)
	$(CLANG) -target bpf -O2 -g -fdebug-prefix-map='$(CURDIR)'=. -Wall $(if $(WERROR),-Werror) \
		-Itools/xdp -Imodule/include/uapi -idirafter /usr/include/$$($(CC) -dumpmachine) \
		-MMD -MP -c -o $@ $<
