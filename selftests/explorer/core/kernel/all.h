/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A small simulated kernel: all that module/core and module/host use. The Makefile includes
 * this before each of their files, and makes the kernel's own headers empty.
 */
#ifndef EXPLORER_CORE_KERNEL_ALL_H
#define EXPLORER_CORE_KERNEL_ALL_H

#include "atomics.h"
#include "basics.h"
#include "lists.h"
#include "memory.h"
#include "tasks.h"
#include "work.h"

#endif
