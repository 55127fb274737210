/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's atomics and barriers, as compiler builtins. On x86 the instructions are the same. */
#ifndef NATIVE_LINUX_ATOMIC_H
#define NATIVE_LINUX_ATOMIC_H

#include <linux/kernel.h>

#ifdef __x86_64__
#define CONFIG_X86 1
#elif defined(__aarch64__)
#define CONFIG_ARM64 1
#endif

#define READ_ONCE(place)		__atomic_load_n(&(place), __ATOMIC_RELAXED)
#define WRITE_ONCE(place, value)	__atomic_store_n(&(place), value, __ATOMIC_RELAXED)
#define cmpxchg(pointer, old, new)	__sync_val_compare_and_swap(pointer, old, new)

#define smp_mb()	__atomic_thread_fence(__ATOMIC_SEQ_CST) /* its users name the partner */
#define smp_rmb()	__atomic_thread_fence(__ATOMIC_ACQUIRE) /* likewise */
#define smp_wmb()	__atomic_thread_fence(__ATOMIC_RELEASE) /* likewise */
#define smp_load_acquire(from)		__atomic_load_n(from, __ATOMIC_ACQUIRE) /* likewise */
#define smp_store_release(to, value)	__atomic_store_n(to, value, __ATOMIC_RELEASE) /* likewise */

#define atomic64_read(atomic)		READ_ONCE((atomic)->counter)
#define atomic64_set(atomic, value)	WRITE_ONCE((atomic)->counter, value)
#define atomic64_read_acquire(atomic)	__atomic_load_n(&(atomic)->counter, __ATOMIC_ACQUIRE)
#define atomic64_set_release(atomic, value) \
	__atomic_store_n(&(atomic)->counter, value, __ATOMIC_RELEASE)

#endif
