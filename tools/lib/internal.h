/* SPDX-License-Identifier: LGPL-2.1 */
/* What the library's files share. */
#ifndef LIBCONSET_INTERNAL_H
#define LIBCONSET_INTERNAL_H

#include <errno.h>
#include <stdlib.h>
#include <sys/ioctl.h>

static inline int do_ioctl(int fd, unsigned long command, void *arg)
{
	const int ret = ioctl(fd, command, arg);

	return ret < 0 ? -errno : ret;
}

/* Returns @array, grown to hold @page more items after the first @used, or NULL for no memory. */
static inline void *ensure_room(void *array, size_t *room, size_t used, size_t page, size_t size)
{
	if (*room - used >= page)
		return array;
	*room = 2 * *room + page;
	return reallocarray(array, *room, size);
}

#endif
