# SPDX-License-Identifier: GPL-2.0
#
# The harness's programs. Use it from the top folder, with -f. Kbuild has the module.

here := tools/bench/peers
out ?= build/peers

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:

objects_of = $(patsubst %,$(out)/%.o,$(wildcard $(1)))

algos := $(filter-out %.mod.c.o,$(call objects_of,module/algo/*.c module/algo/*/*.c))
harness := $(call objects_of,$(here)/harness.c $(here)/user/*.c tools/common/fatal.c)
native := $(algos) $(call objects_of,module/host/quota.c tools/native/*.c \
	$(here)/native/*.c $(here)/native/*.cpp)
device := $(call objects_of,$(here)/device/*.c tools/lib/*.c)
packer := $(call objects_of,$(here)/pack_keys.c tools/keyfile/*.c tools/common/*.c)

# conset's algorithms and the peers are compiled with the same optimization.
OPTIMIZE ?= -O2 -g -DNDEBUG

flags := -D_GNU_SOURCE -pthread -Itools -Itools/native/include -iquote module -Wall -Wextra \
	-Wno-unused-parameter -Wno-missing-field-initializers $(if $(WERROR),-Werror)

$(native): flags += -Imodule/include
$(out)/$(here)/native/containers.cpp.o: flags += -isystem $(shell tools/scripts/fetch boost)/usr/include
$(device) $(packer): flags += -Itools/lib -Imodule/include/uapi
# The algorithms need the kernel's dialect of C. In standard C, the compiler may assume that a link
# is not NULL once its mark bit is subtracted.
$(algos): flags += -fno-strict-aliasing -fno-delete-null-pointer-checks -fno-strict-overflow \
	-Wno-sign-compare

.PHONY: all
all: $(out)/native $(out)/device $(out)/pack_keys

# Link the peers statically, so that their calls do not go through the PLT. Debian has no static
# TBB, but its table calls the library only to allocate.
$(out)/native: $(native) $(harness)
	$(CXX) -pthread -o $@ $^ -Wl,-Bstatic -lcds-s -lurcu-qsbr -lurcu-common -Wl,-Bdynamic \
		-ltbb

$(out)/device: $(device) $(harness)
$(out)/pack_keys: $(packer)
$(out)/pack_keys: LDLIBS += -lz
$(out)/device $(out)/pack_keys:
	$(CC) -pthread -o $@ $^ $(LDLIBS)

$(out)/%.c.o: %.c $(here)/Makefile
	@mkdir -p $(@D)
	$(CC) -std=gnu11 $(flags) $(OPTIMIZE) -MMD -MP -c -o $@ $<

$(out)/%.cpp.o: %.cpp $(here)/Makefile
	@mkdir -p $(@D)
	$(CXX) -std=gnu++14 $(flags) $(OPTIMIZE) -MMD -MP -c -o $@ $<

-include $(patsubst %.o,%.d,$(harness) $(native) $(device) $(packer))
