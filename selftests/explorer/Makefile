# SPDX-License-Identifier: GPL-2.0
#
# The schedule explorer, for the script "run". Use it from the top folder, with -f.
# The program "explorer" hosts the algorithms itself. The program "core" runs them under
# module/core and module/host, on a simulated kernel.

here := selftests/explorer
out ?= build/explorer

MAKEFLAGS += --no-builtin-rules
.DELETE_ON_ERROR:

objects_of = $(patsubst %.c,$(out)/%.o,$(1))

algos := $(call objects_of,$(shell find module/algo -name '*.c' ! -name '*.mod.c' | sort))
algos += $(call objects_of,$(here)/colliding.c)
absent := $(call objects_of,$(here)/absent.c)
explorer := $(filter-out $(algos) $(absent),$(call objects_of,$(wildcard $(here)/*.c)))
replay := $(call objects_of,$(wildcard $(here)/replay/*.c $(here)/replay/algos/*.c))
own_host := $(call objects_of,$(patsubst %,$(here)/%.c,catalog execution family generate host \
	judge suite))
core := $(call objects_of,$(wildcard $(here)/core/*.c $(here)/core/kernel/*.c))
# Names take no part in the calls on keys, map.c, objects.c, ip.c and addresses.c only give those
# calls other types, and headroom.c only reads the machine's statistics.
module := $(call objects_of,$(filter-out %/names.c %/map.c %/objects.c %/ip.c \
	%/addresses.c %/headroom.c,$(wildcard module/core/*.c module/host/*.c)))
checker := $(call objects_of,$(wildcard tools/check/*.c tools/common/*.c))

# After "make -k", these are the files of single algorithms that did not compile.
optional := $(filter-out %/registry.o,$(algos)) $(filter $(out)/$(here)/replay/algos/%,$(replay))
broken := $(filter-out $(wildcard $(optional)),$(optional))

# PARTIAL=-partial adds that suffix to the programs, and links them without the broken files.
# What those would define comes from absent.c or gets the address 0. main.c skips both.
ifdef PARTIAL
algos := $(filter-out $(broken),$(algos))
replay := $(filter-out $(broken),$(replay))
explorer += $(absent)
override LDFLAGS += -no-pie -Wl,--unresolved-symbols=ignore-all,--allow-multiple-definition
.PHONY: $(out)/explorer$(PARTIAL) $(out)/core$(PARTIAL)
endif

CFLAGS ?= -O2 -g

# No shadow stack, since fibers switch stacks behind its back.
flags := -std=gnu11 -D_GNU_SOURCE -Itools -fcf-protection=none -Wall -Wextra -Wshadow \
	-Wmissing-prototypes -Wno-unused-parameter -Wno-missing-field-initializers \
	-Werror=implicit-function-declaration $(if $(WERROR),-Werror)
stand_ins := -I$(here)/include -Itools/native/include -Imodule/include -iquote module

# The algorithms need the kernel's dialect of C. In standard C, the compiler may assume that
# subtracting the mark from a link never gives NULL.
kernel_dialect := -fno-strict-aliasing -fno-delete-null-pointer-checks -fno-strict-overflow \
	-Wno-sign-compare

# Nodes are so small that a few keys cause every kind of resize, split and merge. The
# scenarios in catalog.c depend on these sizes.
node_sizes := -DHASH_SLOTS=2 -DHASH_MIN_BUCKETS=2 -DHASH_MAX_BUCKETS=16 -DHASH_CACHED_BUCKETS=2
node_sizes += -DTREE_WORDS=20 -DTREE_SLOTS=4 -DTREE_FANOUT=5 -DTREE_STAGES=1 -DTREE_CACHED_LEVELS=0
node_sizes += -DHASH_LONG_CHAIN=3 -DHASH_MAX_CHAIN=4 -DHASH_MIN_SHIFT=58 -DHASH_SCAN_NODES=6
node_sizes += -DHASH_NR_HINTS=2 -DCONSET_SWEEP_STEP=2

# Likewise for the thawing of the quota, an add that leaves wake-ups to the worker, and sheets.
core_sizes := -DQUOTA_PLENTY=1L -DMAX_ENTRIES_WOKEN=1 -DSHEET_NODES=2

# The kernel's headers that core/kernel/all.h stands in for.
empty_headers := $(patsubst %,$(out)/empty/linux/%.h,cpumask err export gfp hrtimer \
	indirect_call_wrapper ktime list memcontrol moduleparam mutex percpu poll rbtree \
	rbtree_augmented refcount rwsem sched/mm sched/signal sizes slab timekeeping uidgid \
	version wait workqueue)

# For speed, only the code that touches the set's memory is built with sanitizers.
sanitized := $(algos) $(call objects_of,$(here)/context.c $(here)/host.c $(here)/racy.c)
sanitized += $(module) $(filter-out %/model.o,$(core))

$(explorer): flags += $(stand_ins)
$(algos) $(replay): flags += $(stand_ins) $(node_sizes) $(kernel_dialect)
$(core) $(module): flags += -I$(out)/empty $(stand_ins) -iquote $(here) $(kernel_dialect)
$(core) $(module): flags += $(core_sizes)
$(module): flags += -include $(here)/core/kernel/all.h '-DEXPORT_SYMBOL_GPL(name)='
$(sanitized): flags += -fsanitize=address,shift,bounds,builtin -fsanitize-undefined-trap-on-error

.PHONY: all list-broken tidy-flags
all: $(out)/explorer $(out)/core

list-broken:
	@echo $(patsubst $(out)/%.o,%.c,$(broken))

# For clang-tidy, which checks the sources of both programs with one set of flags.
tidy-flags: $(out)/empty
	@echo -I$(out)/empty $(stand_ins) -iquote $(here) $(node_sizes)

$(checker): flags += -Imodule/include/uapi

$(out)/explorer$(PARTIAL): $(algos) $(explorer) $(replay) $(checker)
	$(CC) -fsanitize=address $(CFLAGS) $(LDFLAGS) -o $@ $^ -lz

$(out)/core$(PARTIAL): $(algos) $(filter-out $(own_host),$(explorer)) $(replay) $(core) \
		$(module) $(checker)
	$(CC) -fsanitize=address $(CFLAGS) $(LDFLAGS) -Wl,--wrap=conset_quota_take_slow -o $@ $^ -lz

# Afresh, since a header that has left the list would hide the real one.
$(core) $(module): $(out)/empty
$(out)/empty: $(here)/Makefile
	@rm -rf $@ && mkdir -p $(dir $(empty_headers)) && touch $(empty_headers)

$(out)/%.o: %.c $(here)/Makefile
	@mkdir -p $(@D) && rm -f $@
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

-include $(patsubst %.o,%.d,$(algos) $(explorer) $(replay) $(core) $(module) $(checker))
