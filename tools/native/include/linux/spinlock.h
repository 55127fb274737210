/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A spinlock as small as the kernel's, and as cheap uncontended, but its holder can be
 * preempted.
 */
#ifndef NATIVE_LINUX_SPINLOCK_H
#define NATIVE_LINUX_SPINLOCK_H

#include <pthread.h>

#include <linux/bottom_half.h>
#include <linux/rcupdate.h>

struct spinlock {
	u32 is_held;
};

#define spinlock_t	struct spinlock
#define rwlock_t	pthread_rwlock_t

static inline void spin_lock_init(struct spinlock *lock)
{
	lock->is_held = 0;
}

static inline void spin_lock(struct spinlock *lock)
{
	while (unlikely(__atomic_exchange_n(&lock->is_held, 1, __ATOMIC_ACQUIRE)))
		while (READ_ONCE(lock->is_held))
			cpu_relax();
}

static inline void spin_unlock(struct spinlock *lock)
{
	smp_store_release(&lock->is_held, 0);	/* pairs with spin_lock() */
}

#define spin_lock_bh(lock)			spin_lock(lock)
#define spin_unlock_bh(lock)			spin_unlock(lock)
#define spin_lock_irqsave(lock, flags)		((flags) = 0, spin_lock(lock))
#define spin_unlock_irqrestore(lock, flags)	((void)(flags), spin_unlock(lock))

#define raw_spinlock_t				spinlock_t
#define raw_spin_lock_init			spin_lock_init
#define raw_spin_lock_irq			spin_lock
#define raw_spin_unlock_irq			spin_unlock
#define raw_spin_lock_irqsave			spin_lock_irqsave
#define raw_spin_unlock_irqrestore		spin_unlock_irqrestore

#define rwlock_init(lock)	pthread_rwlock_init(lock, NULL)
#define read_lock(lock)		pthread_rwlock_rdlock(lock)
#define write_lock(lock)	pthread_rwlock_wrlock(lock)
#define read_unlock(lock)	pthread_rwlock_unlock(lock)
#define read_unlock_bh(lock)	pthread_rwlock_unlock(lock)
#define write_unlock_bh(lock)	pthread_rwlock_unlock(lock)

#define SINGLE_DEPTH_NESTING			1
#define spin_lock_nested(lock, subclass)	((void)(subclass), spin_lock(lock))
#define lock_set_subclass(...)			((void)0)
#define lockdep_assert_held(lock)		((void)(lock))

#endif
