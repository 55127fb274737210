/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's types, on top of those that it exports to userspace. */
#ifndef NATIVE_LINUX_TYPES_H
#define NATIVE_LINUX_TYPES_H

#include_next <linux/types.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <linux/compiler.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int32_t s32;
typedef int64_t s64;

typedef unsigned int __bitwise gfp_t;

struct atomic64 {
	s64 counter;
};

#define atomic64_t struct atomic64

#define U8_MAX	UINT8_MAX
#define U32_MAX	UINT32_MAX
#define U64_MAX	UINT64_MAX

#endif
