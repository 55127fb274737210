# SPDX-License-Identifier: GPL-2.0
#
# The schedule explorer, for the script "run". Use it from the top folder, with -f.

here := selftests/explorer
out ?= build/explorer

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:

objects_of = $(patsubst %.c,$(out)/%.o,$(1))

algos := $(call objects_of,$(shell find module/algo -name '*.c' ! -name '*.mod.c' | sort))
algos += $(call objects_of,$(here)/colliding.c)
explorer := $(filter-out $(algos),$(call objects_of,$(wildcard $(here)/*.c)))
checker := $(call objects_of,$(wildcard tools/check/*.c tools/common/*.c))

CFLAGS ?= -O2 -g

# No shadow stack, since fibers switch stacks behind its back.
flags := -std=gnu11 -D_GNU_SOURCE -Itools -fcf-protection=none -Wall -Wextra -Wshadow \
	-Wmissing-prototypes -Wno-unused-parameter -Wno-missing-field-initializers \
	$(if $(WERROR),-Werror)
stand_ins := -I$(here)/include -Itools/native/include -Imodule/include -iquote module

# The algorithms need the kernel's dialect of C. In standard C, the compiler may assume that
# subtracting the mark from a link never gives NULL.
kernel_dialect := -fno-strict-aliasing -fno-delete-null-pointer-checks -fno-strict-overflow \
	-Wno-sign-compare

# Nodes are so small that a few keys cause every kind of resize, split and merge. The
# scenarios in catalog.c depend on these sizes.
node_sizes := -DHASH_SLOTS=2 -DHASH_MIN_BUCKETS=2 -DTREE_SLOTS=4 -DTREE_FANOUT=5
node_sizes += -DHASH_LONG_CHAIN=3 -DHASH_MAX_CHAIN=4 -DHASH_MIN_SHIFT=58 -DHASH_SCAN_NODES=6

# For speed, only the code that touches the set's memory is built with sanitizers.
sanitized := $(algos) $(call objects_of,$(here)/context.c $(here)/host.c $(here)/racy.c)

$(explorer): flags += $(stand_ins)
$(algos): flags += $(stand_ins) $(node_sizes) $(kernel_dialect)
$(sanitized): flags += -fsanitize=address,shift,bounds,builtin -fsanitize-undefined-trap-on-error

$(out)/explorer: $(algos) $(explorer) $(checker)
	$(CC) -fsanitize=address $(CFLAGS) $(LDFLAGS) -o $@ $^

$(out)/%.o: %.c $(here)/Makefile
	@mkdir -p $(@D)
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

-include $(patsubst %.o,%.d,$(algos) $(explorer) $(checker))
