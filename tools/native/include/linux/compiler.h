/* SPDX-License-Identifier: GPL-2.0 */
/* Hints to the compiler, and the annotations for sparse and KCSAN, which do nothing here. */
#ifndef NATIVE_LINUX_COMPILER_H
#define NATIVE_LINUX_COMPILER_H

/* For __always_inline. */
#include <sys/cdefs.h>

#define likely(condition)	__builtin_expect(!!(condition), 1)
#define unlikely(condition)	__builtin_expect(!!(condition), 0)
#define barrier()		({ __asm__ __volatile__("" : : : "memory"); })
#define OPTIMIZER_HIDE_VAR(var)	({ __asm__("" : "+r"(var)); })

#define noinline		__attribute__((__noinline__))
#define __weak			__attribute__((__weak__))
#define __printf(at, from)	__attribute__((__format__(printf, at, from)))

#define __rcu
#define __force
#define __acquires(...)
#define __releases(...)
#define __must_hold(...)
#define __acquire(...)		((void)0)
#define __release(...)		((void)0)
#define data_race(access)	(access) /* only KCSAN needs the annotation */

#endif
