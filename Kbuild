# SPDX-License-Identifier: GPL-2.0

# Inside a kernel tree, what $(src) is relative to differs between versions.
conset-dir := $(dir $(lastword $(MAKEFILE_LIST)))

obj-$(if $(KBUILD_EXTMOD),m,$(CONFIG_CONSET)) += conset.o

conset-sources := main.c dev/*.c core/*.c algo/*.c algo/*/*.c host/*.c
conset-y := $(patsubst $(conset-dir)%.c,%.o, \
	$(sort $(wildcard $(addprefix $(conset-dir)module/,$(conset-sources)))))

subdir-ccflags-y := -I$(conset-dir)module/include
ccflags-y := -I$(conset-dir)module

# The modules that only call conset's exported functions.
ifeq ($(KBUILD_EXTMOD),)
obj-$(CONFIG_NETFILTER_XT_MATCH_CONSET) += module/netfilter/
obj-$(CONFIG_CONSET_BPF) += module/bpf/
else
CONSET_CLIENTS ?= netfilter bpf
obj-m += $(patsubst %,module/%/, \
	$(shell PAHOLE='$(PAHOLE)' sh $(conset-dir)module/buildable $(objtree) $(CONSET_CLIENTS)))
endif

# Outside a kernel tree there is no Kconfig, so give CONFIG_CONSET_TEXTBOOK=n to make.
CONFIG_CONSET_TEXTBOOK ?= $(if $(KBUILD_EXTMOD),y,n)
ifneq ($(CONFIG_CONSET_TEXTBOOK),y)
conset-textbook := $(addprefix module/algo/list/,coarse.o rwlock.o fine.o optimistic.o \
	valois.o valois_rc.o harris_rc.o)
conset-y := $(filter-out $(conset-textbook),$(conset-y))
ccflags-y += -DCONSET_NO_TEXTBOOK
endif
