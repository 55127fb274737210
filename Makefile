# SPDX-License-Identifier: GPL-2.0
#
# Everything is built under build/. The module's own rules are in Kbuild.

KDIR ?= /lib/modules/$(shell uname -r)/build
VERSION := $(shell sed -n 's/.*CONSET_VERSION "\(.*\)"/\1/p' module/version.h)

MAKEFLAGS += --no-print-directory --no-builtin-rules
.DELETE_ON_ERROR:
.PHONY: all module run test test-all bench lint deb clean help

all: tools firewall module ## the tools, and the modules for the running kernel or KDIR=

include tools/tools.mk tools/firewall.mk tools/install/install.mk

# Builds each module that the kernel allows, and prints their paths, conset.ko's first.
build_modules = tools/scripts/kbuild '$(KDIR)' && \
	for client in $$(module/buildable '$(KDIR)' netfilter bpf); do \
		tools/scripts/kbuild '$(KDIR)' module/$$client || exit; \
	done

module: ## conset.ko, xt_conset.ko and conset_bpf.ko alone, in build/
	@modules=$$($(build_modules)) && rm -f build/*.ko && cp $$modules build/

run: ## boot a VM, load the module, hammer it and check every result
	@tools/vm/run -- conset hammer --check --duration 1

test: ## the tests, in a VM: on Debian's 6.12, and the chief ones on 6.1 and rt
	@selftests/run $(MORE_SUITES) 6.12 firewall host rt-quick 6.1-quick

test-all: ## those, and more kernels, faults, models, all schedules and planted bugs
	@selftests/run bugs kasan explorer kcsan faults firewall-others models firewall-kasan \
		rt 6.1 latest 6.12 oom released packages in-tree arm64 parsers firewall host \
		tutorial peers litmus

bench: ## the benchmarks, with tables and plots under build/bench; takes BLOCKLIST=, IP_LISTS=
	@tools/bench/run
	@tools/bench/costs/run
	@tools/bench/peers/run
	@tools/bench/ip/run

lint: ## checkpatch, W=1, sparse, layering, barriers, kernel-doc, clang-tidy, shellcheck and groff
	@tools/scripts/lint

deb: ## the Debian packages, in build/deb
	@tools/scripts/deb $(VERSION)

clean: ## remove build/; the downloaded kernels stay in ~/.cache/conset
	rm -rf build

help: ## this list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | expand -t 11 | sed 's/^/make /'
