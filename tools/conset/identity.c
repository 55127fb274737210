// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "identity.h"

bool still_named(int fd)
{
	struct pollfd hang_up = { .fd = fd };

	return !TEMP_FAILURE_RETRY(poll(&hang_up, 1, 0));
}

int open_identified(const char *name, int flags, struct named_set *set)
{
	const int fd = conset_open(name, flags);
	int err;

	*set = (struct named_set){ .fd = -1 };
	if (fd < 0)
		return fd;
	err = conset_stat(name, &set->entry) ?: still_named(fd) ? 0 : -ESRCH;
	if (err)
		close(fd);
	else
		set->fd = fd;
	return err;
}
