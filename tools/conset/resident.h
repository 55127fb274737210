/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps the command alive while its cgroup is full. At the limit an add fails with ENOMEM,
 * but a page fault invokes the OOM killer. So the pages that a bulk add uses are faulted in
 * first.
 */
#ifndef CONSET_RESIDENT_H
#define CONSET_RESIDENT_H

#include <stddef.h>

/* Faults in the program, its libraries and some stack, and locks what RLIMIT_MEMLOCK allows. */
void resident_keep_program(void);

/* Allocates a faulted-in, locked buffer, or dies. Freeing returns its pages to the kernel. */
void *resident_alloc(size_t bytes);
void resident_free(void *buffer, size_t bytes);

#endif
