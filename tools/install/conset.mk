# SPDX-License-Identifier: GPL-2.0
#
# For the Kbuild of a module that calls conset:
#
#   include /lib/modules/$(KERNELRELEASE)/conset/conset.mk

conset-dir := $(dir $(lastword $(MAKEFILE_LIST)))

subdir-ccflags-y += -I$(conset-dir)include
KBUILD_EXTRA_SYMBOLS += $(conset-dir)Module.symvers
