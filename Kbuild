# SPDX-License-Identifier: GPL-2.0

obj-m := conset.o

conset-y := module/main.o
conset-y += $(addprefix module/core/,set.o ops.o quota.o heap.o host.o wait.o)
conset-y += $(addprefix module/dev/,device.o keys.o)
conset-y += $(patsubst $(src)/%.c,%.o,$(sort $(wildcard $(addprefix $(src)/module/algo/,*.c */*.c))))

ccflags-y := -I$(src)/module/include -I$(src)/module
