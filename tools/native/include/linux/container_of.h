/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_CONTAINER_OF_H
#define NATIVE_LINUX_CONTAINER_OF_H

#include <stddef.h>

#define container_of(pointer, type, member) \
	((typeof(type) *)((char *)(pointer) - offsetof(type, member)))

#endif
