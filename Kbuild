# SPDX-License-Identifier: GPL-2.0

# Inside a kernel tree, what $(src) is relative to differs between versions.
conset-dir := $(dir $(lastword $(MAKEFILE_LIST)))

obj-$(if $(KBUILD_EXTMOD),m,$(CONFIG_CONSET)) += conset.o

conset-y := module/main.o
conset-y += $(addprefix module/core/,set.o contents.o ops.o load.o quota.o heap.o host.o wait.o names.o)
conset-y += $(addprefix module/dev/,device.o sets.o names.o keys.o)
conset-y += $(patsubst $(conset-dir)%.c,%.o, \
	$(sort $(wildcard $(addprefix $(conset-dir)module/algo/,*.c */*.c))))

ccflags-y := -I$(conset-dir)module/include -I$(conset-dir)module
