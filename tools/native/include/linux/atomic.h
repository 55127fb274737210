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

#define atomic_t	struct atomic64
#define atomic_long_t	struct atomic64

#define ATOMIC_INIT(value) { value }

#define atomic_read(atomic)			READ_ONCE((atomic)->counter)
#define atomic_set(atomic, value)		WRITE_ONCE((atomic)->counter, value)
#define atomic_add(change, atomic)		__sync_fetch_and_add(&(atomic)->counter, change)
#define atomic_fetch_add			atomic_add
#define atomic_sub(change, atomic)		atomic_add(-(change), atomic)
#define atomic_inc(atomic)			atomic_add(1, atomic)
#define atomic_dec(atomic)			atomic_sub(1, atomic)
#define atomic_xchg(atomic, value) \
	__atomic_exchange_n(&(atomic)->counter, value, __ATOMIC_SEQ_CST)
#define atomic_dec_if_positive(atomic)		(add_unless_below(atomic, -1, 1) - 1)
#define atomic_inc_unless_negative(atomic)	(add_unless_below(atomic, 1, 0) >= 0)

#define atomic_try_cmpxchg(atomic, expected, new) ({			\
	const long wanted = *(expected);				\
	*(expected) = cmpxchg(&(atomic)->counter, wanted, new);		\
	*(expected) == wanted;						\
})

#define atomic_long_read			atomic_read
#define atomic_long_set				atomic_set
#define atomic_long_add				atomic_add
#define atomic_long_fetch_add			atomic_add
#define atomic_long_fetch_sub			atomic_sub
#define atomic_long_fetch_inc			atomic_inc
#define atomic_long_try_cmpxchg			atomic_try_cmpxchg

/* Returns the old value. */
static inline long add_unless_below(atomic_long_t *atomic, long change, long least)
{
	long old = atomic_long_read(atomic);

	while (old >= least && !atomic_long_try_cmpxchg(atomic, &old, old + change))
		;
	return old;
}

#define atomic64_read			atomic_read
#define atomic64_set			atomic_set
#define atomic64_read_acquire(atomic)	__atomic_load_n(&(atomic)->counter, __ATOMIC_ACQUIRE)
#define atomic64_set_release(atomic, value) \
	__atomic_store_n(&(atomic)->counter, value, __ATOMIC_RELEASE)

#endif
