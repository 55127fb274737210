# SPDX-License-Identifier: GPL-2.0
#
# Everything is built under build/. The module's own rules are in Kbuild.

KDIR ?= /lib/modules/$(shell uname -r)/build
PREFIX ?= /usr/local

MAKEFLAGS += --no-print-directory --no-builtin-rules
.DELETE_ON_ERROR:
.PHONY: all module run test test-all bench lint install clean help

all: tools module ## the tools, and the module for the running kernel or KDIR=

include tools/tools.mk

module: ## build/conset.ko alone
	@ko=$$(tools/scripts/kbuild '$(KDIR)') && cp "$$ko" build/conset.ko

run: ## boot a VM, load the module, hammer it and check every result
	@tools/vm/run -- conset hammer --check --duration 1

test: ## the tests, on Debian's 6.12, 6.1 and rt kernels in a VM
	@selftests/run host 6.12 6.1 rt $(MORE_SUITES)

test-all: ## those, and faults, debug kernels, models, all schedules and planted bugs
	@selftests/run host 6.12 6.1 rt faults kasan kcsan parsers explorer models bugs

bench: ## the benchmarks, with tables and plots under build/bench
	@tools/bench/run

lint: ## checkpatch, W=1, sparse, kernel-doc, clang-tidy and shellcheck
	@tools/scripts/lint

install: all ## the module, the command and the library; takes DESTDIR= and PREFIX=
	install -D -m 755 -t '$(DESTDIR)$(PREFIX)/bin' build/bin/conset
	install -D -m 644 -t '$(DESTDIR)$(PREFIX)/lib' build/lib/libconset.a
	install -D -m 644 -t '$(DESTDIR)$(PREFIX)/include' tools/lib/conset.h
	install -D -m 644 -t '$(DESTDIR)$(PREFIX)/include/linux' module/include/uapi/linux/conset.h
	release=$$(cut -d '"' -f 2 '$(KDIR)/include/generated/utsrelease.h') && \
	install -D -m 644 -t '$(DESTDIR)'"/lib/modules/$$release/updates" build/conset.ko && \
	{ [ -n '$(DESTDIR)' ] || depmod "$$release"; }

clean: ## remove build/; the downloaded kernels stay in ~/.cache/conset
	rm -rf build

help: ## this list
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' $(MAKEFILE_LIST) | expand -t 10 | sed 's/^/make /'
