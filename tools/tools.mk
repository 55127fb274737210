# SPDX-License-Identifier: GPL-2.0
#
# libconset and the command. Included by the root Makefile.

# A cross build gives a folder of its own.
TOOLS_OUT := build

CFLAGS ?= -O2 -g
TOOLS_CPPFLAGS := -D_GNU_SOURCE -Itools -Itools/lib -Imodule/include/uapi -iquote module
TOOLS_CFLAGS := -std=gnu11 -pthread -fPIC -Wall -Wextra -Wshadow -Wmissing-prototypes \
	-Wformat=2 $(if $(WERROR),-Werror)

objects_in = $(patsubst %.c,$(TOOLS_OUT)/obj/%.o,$(wildcard $(patsubst %,tools/%/*.c,$(1))))

# The number rises only when a program that was linked earlier would break.
SONAME := libconset.so.0
# The command carries the library, so that it runs from anywhere. A package sets "so".
LINK_WITH ?= a

.PHONY: tools
tools: $(addprefix $(TOOLS_OUT)/,bin/conset lib/libconset.a lib/libconset.so) ## the command and the library

$(TOOLS_OUT)/bin/conset: $(call objects_in,conset hammer check keyfile save common) \
		$(TOOLS_OUT)/lib/libconset.$(LINK_WITH)
	@mkdir -p $(@D)
	$(CC) $(TOOLS_CFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lm -lz

$(TOOLS_OUT)/lib/libconset.a: $(call objects_in,lib)
	@mkdir -p $(@D)
	$(AR) rcs $@ $^

$(TOOLS_OUT)/lib/libconset.so: $(call objects_in,lib) tools/lib/libconset.map
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) -Wl,--no-undefined \
		-Wl,--version-script,$(filter %.map,$^) -o $@ $(filter %.o,$^)
	ln -sf $(@F) $(@D)/$(SONAME)

$(TOOLS_OUT)/obj/%.o: %.c tools/tools.mk
	@mkdir -p $(@D)
	$(CC) $(TOOLS_CPPFLAGS) $(CPPFLAGS) $(TOOLS_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

-include $(wildcard $(TOOLS_OUT)/obj/tools/*/*.d)
