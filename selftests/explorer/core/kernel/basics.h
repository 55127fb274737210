/* SPDX-License-Identifier: GPL-2.0 */
/* Types, annotations and arithmetic. */
#ifndef EXPLORER_CORE_KERNEL_BASICS_H
#define EXPLORER_CORE_KERNEL_BASICS_H

#include <errno.h>
#include <hooks.h>
#include <limits.h>
#include <linux/bug.h>
#include <linux/math.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/types.h>

#include "common/fatal.h"
#include "report.h"

#define __init
#define __percpu
#define __ro_after_init
#define ____cacheline_aligned ____cacheline_aligned_in_smp

#define module_param(...)
#define MODULE_PARM_DESC(...)

/* The simulated kernel has no options. */
#define IS_ENABLED(...) false

#define kuid_t	uid_t
#define umode_t	mode_t

#define SZ_1K 1024

#define ALIGN(number, unit)		(DIV_ROUND_UP(number, unit) * (unit))
#define strscpy(to, from, size)		snprintf(to, size, "%s", from)

#define INDIRECT_CALL_2(function, likely1, likely2, ...) \
	((void)(likely1), (void)(likely2), (function)(__VA_ARGS__))

/* A scheduling point, as a replay shows it. */
#define STEP(verb, object) EXPLORER_SITE(verb, "&" object)

/* For what only far more sets than a scenario has, or unloading the module, would reach. */
#define not_simulated(what) fail("%s is not simulated", what)

static inline void *ERR_PTR(long error)
{
	return (void *)error;
}

static inline bool IS_ERR(const void *pointer)
{
	return (unsigned long)pointer >= -4095UL;
}

static inline bool IS_ERR_OR_NULL(const void *pointer)
{
	return !pointer || IS_ERR(pointer);
}

#endif
