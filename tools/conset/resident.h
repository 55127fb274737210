/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Running on while the cgroup is full. At its limit an add gets ENOMEM, but a page
 * fault gets a process killed. So the pages that a load uses are faulted in before it.
 */
#ifndef CONSET_RESIDENT_H
#define CONSET_RESIDENT_H

#include <stddef.h>

/* Faults in the program, its libraries and some stack, and locks them as far as it may. */
void resident_keep_program(void);

/* A buffer of the same kind, whose pages are back with the kernel once it is freed. Dies. */
void *resident_alloc(size_t bytes);
void resident_free(void *buffer, size_t bytes);

#endif
