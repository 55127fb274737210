# SPDX-License-Identifier: GPL-2.0

# Inside a kernel tree, what $(src) is relative to differs between versions.
conset-dir := $(dir $(lastword $(MAKEFILE_LIST)))

obj-$(if $(KBUILD_EXTMOD),m,$(CONFIG_CONSET)) += conset.o

conset-sources := main.c dev/*.c core/*.c algo/*.c algo/*/*.c host/*.c
conset-y := $(patsubst $(conset-dir)%.c,%.o, \
	$(sort $(wildcard $(addprefix $(conset-dir)module/,$(conset-sources)))))

ccflags-y := -I$(conset-dir)module/include -I$(conset-dir)module

# Outside a kernel tree there is no Kconfig, so give CONFIG_CONSET_TEXTBOOK=n to make.
CONFIG_CONSET_TEXTBOOK ?= $(if $(KBUILD_EXTMOD),y,n)
ifneq ($(CONFIG_CONSET_TEXTBOOK),y)
conset-textbook := $(addprefix module/algo/list/,coarse.o rwlock.o fine.o optimistic.o)
conset-y := $(filter-out $(conset-textbook),$(conset-y))
ccflags-y += -DCONSET_NO_TEXTBOOK
endif
