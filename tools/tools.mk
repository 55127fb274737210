# SPDX-License-Identifier: GPL-2.0
#
# libconset and the command. Included by the root Makefile.

CFLAGS ?= -O2 -g
TOOLS_CPPFLAGS := -D_GNU_SOURCE -Itools -Itools/lib -Imodule/include/uapi -iquote module
TOOLS_CFLAGS := -std=gnu11 -pthread -fPIC -Wall -Wextra -Wshadow -Wmissing-prototypes \
	-Wformat=2 $(if $(WERROR),-Werror)

objects_in = $(patsubst %.c,build/obj/%.o,$(wildcard $(patsubst %,tools/%/*.c,$(1))))

.PHONY: tools
tools: build/bin/conset build/lib/libconset.a ## the command and the library alone

build/bin/conset: $(call objects_in,conset hammer check common) build/lib/libconset.a
	@mkdir -p $(@D)
	$(CC) $(TOOLS_CFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $^

build/lib/libconset.a: $(call objects_in,lib)
	@mkdir -p $(@D)
	$(AR) rcs $@ $^

build/obj/%.o: %.c tools/tools.mk
	@mkdir -p $(@D)
	$(CC) $(TOOLS_CPPFLAGS) $(CPPFLAGS) $(TOOLS_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

-include $(wildcard build/obj/tools/*/*.d)
