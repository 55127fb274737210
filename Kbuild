# SPDX-License-Identifier: GPL-2.0

# Inside a kernel tree, what $(src) is relative to differs between versions.
conset-dir := $(dir $(lastword $(MAKEFILE_LIST)))

obj-$(if $(KBUILD_EXTMOD),m,$(CONFIG_CONSET)) += conset.o

conset-y := module/main.o
conset-y += $(addprefix module/core/,set.o contents.o ops.o load.o names.o wait.o wake.o)
conset-y += $(addprefix module/core/,host.o quota.o heap.o headroom.o upkeep.o)
conset-y += $(addprefix module/dev/,device.o sets.o names.o keys.o)
conset-y += $(patsubst $(conset-dir)%.c,%.o, \
	$(sort $(wildcard $(addprefix $(conset-dir)module/algo/,*.c */*.c))))

ccflags-y := -I$(conset-dir)module/include -I$(conset-dir)module

# Outside a kernel tree there is no Kconfig, so give CONFIG_CONSET_TEXTBOOK=n to make.
CONFIG_CONSET_TEXTBOOK ?= $(if $(KBUILD_EXTMOD),y,n)
ifneq ($(CONFIG_CONSET_TEXTBOOK),y)
conset-y := $(filter-out $(addprefix module/algo/list/,coarse.o rwlock.o fine.o optimistic.o),$(conset-y))
ccflags-y += -DCONSET_NO_TEXTBOOK
endif
