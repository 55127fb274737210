/* SPDX-License-Identifier: GPL-2.0 */
/* Taking and releasing a lock are scheduling points. A waiter cannot run. */
#ifndef EXPLORER_LINUX_SPINLOCK_H
#define EXPLORER_LINUX_SPINLOCK_H

#include <linux/atomic.h>
#include <linux/bottom_half.h>

#define spinlock_t	struct explorer_lock
#define rwlock_t	struct explorer_lock

#define spin_lock_init(lock)	explorer_lock_init(lock)
#define spin_lock(lock) \
	explorer_lock(lock, EXPLORER_EXCLUSIVE, EXPLORER_SITE_AT("lock", lock))
#define spin_unlock(lock) \
	explorer_unlock(lock, EXPLORER_EXCLUSIVE, EXPLORER_SITE_AT("unlock", lock))
#define spin_lock_bh(lock)	(local_bh_disable(), spin_lock(lock))
#define spin_unlock_bh(lock)	(spin_unlock(lock), local_bh_enable())

#define spin_lock_irq(lock)			(explorer_irq_disable(), spin_lock(lock))
#define spin_unlock_irq(lock)			(spin_unlock(lock), explorer_irq_enable())
#define spin_lock_irqsave(lock, flags)		((flags) = 0, spin_lock_irq(lock))
#define spin_unlock_irqrestore(lock, flags)	((void)(flags), spin_unlock_irq(lock))

#define rwlock_init(lock)	explorer_lock_init(lock)
#define read_lock(lock) \
	explorer_lock(lock, EXPLORER_SHARED, EXPLORER_SITE_AT("lock", lock))
#define read_unlock(lock) \
	explorer_unlock(lock, EXPLORER_SHARED, EXPLORER_SITE_AT("unlock", lock))
#define read_unlock_bh(lock)	(read_unlock(lock), local_bh_enable())
#define write_lock(lock)	spin_lock(lock)
#define write_unlock_bh(lock)	spin_unlock_bh(lock)

#define lockdep_assert_held(lock) explorer_assert_held(lock, EXPLORER_SITE("lockdep_assert_held"))

/* A wrong order of locks shows as a deadlock, so lockdep classes do not matter. */
#define SINGLE_DEPTH_NESTING			1
#define spin_lock_nested(lock, subclass)	((void)(subclass), spin_lock(lock))
#define lock_set_subclass(...)			((void)0)

#endif
