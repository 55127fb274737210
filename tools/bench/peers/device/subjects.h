/* SPDX-License-Identifier: GPL-2.0 */
/* The subjects behind a system call. Each set is a file descriptor. */
#ifndef BENCH_DEVICE_SUBJECTS_H
#define BENCH_DEVICE_SUBJECTS_H

#include <stdlib.h>
#include <unistd.h>

#include "../subject.h"
#include "common/fatal.h"

extern const struct subject bpf_subject;

static inline void *set_of(int fd)
{
	int *set = fd < 0 ? NULL : xcalloc(1, sizeof(*set));

	if (set)
		*set = fd;
	return set;
}

static inline int fd_of(const void *set)
{
	return *(const int *)set;
}

static inline void close_set(void *set)
{
	close(fd_of(set));
	free(set);
	/* The set is freed in the background. Wait, so that the next subject does not pay. */
	usleep(50000);
}

#endif
