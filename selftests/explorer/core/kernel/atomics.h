/* SPDX-License-Identifier: GPL-2.0 */
/* The atomics that only core/ and host/ use. Each operation is one scheduling point. */
#ifndef EXPLORER_CORE_KERNEL_ATOMICS_H
#define EXPLORER_CORE_KERNEL_ATOMICS_H

#include <linux/atomic.h>
#include <linux/lockdep.h>
#include <linux/seqlock.h>
#include <linux/spinlock.h>

#define atomic_long_t	atomic_t
#define refcount_t	atomic_t

#define smp_mb__after_atomic() barrier() /* nothing to order */

#define xchg(pointer, new) ({						\
	const typeof(*(pointer)) xchg_new = (new);			\
	typeof(pointer) xchg_at = explorer_at(pointer, "xchg");		\
	const typeof(*(pointer)) xchg_old = *xchg_at;			\
	*xchg_at = xchg_new;						\
	xchg_old;							\
})

#define atomic_xchg(atomic, value)		xchg(&(atomic)->counter, value)
#define atomic_inc_return(atomic)		(atomic_fetch_add(1, atomic) + 1)
#define atomic_sub_return(change, atomic)	(atomic_fetch_add(-(change), atomic) - (change))
#define atomic_dec_if_positive(atomic)		(atomic_update(atomic, -1, 1) - 1)
#define atomic_inc_unless_negative(atomic)	(atomic_update(atomic, 1, 0) >= 0)

#define atomic_long_read(atomic)		READ_ONCE((atomic)->counter)
#define atomic_long_set				atomic_set
#define atomic_long_add				atomic_add
#define atomic_long_sub				atomic_sub
#define atomic_long_fetch_add			atomic_fetch_add
#define atomic_long_fetch_sub(change, atomic)	atomic_fetch_add(-(change), atomic)
#define atomic_long_fetch_inc(atomic)		atomic_fetch_add(1, atomic)
#define atomic_long_try_cmpxchg			atomic_try_cmpxchg

#define refcount_set(refs, count)	((refs)->counter = (count))
#define refcount_read			atomic_read
#define refcount_inc(refs)		((void)WARN_ON_ONCE(atomic_fetch_add(1, refs) <= 0))
#define refcount_dec_and_test(refs)	(atomic_sub_return(1, refs) == 0)

#define raw_spinlock_t			spinlock_t
#define raw_spin_lock_init		spin_lock_init
#define raw_spin_lock_irq		spin_lock_irq
#define raw_spin_unlock_irq		spin_unlock_irq
#define raw_spin_lock_irqsave		spin_lock_irqsave
#define raw_spin_unlock_irqrestore	spin_unlock_irqrestore

#endif
